"""Numbers and time stamps as people write them."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from fbcore.arrays import Array

_MISSING = re.compile(r"|-+|[-+]?nan|n/?a|#n/a|null|none", re.IGNORECASE)
_STAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}([ T]\d\d?:.*)?|\d+:\d\d(:\d\d)?([.,]\d+)?")
_TYPOGRAPHY = str.maketrans("−–\xa0\u202f\u2009’dD", "--   'ee")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{decimal}]\d+|\.)?|[{decimal}]\d+)([eE][-+]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class BadCell(ValueError):
    """The cell in row `args[0]` of a column is neither a number nor empty."""


def number(cell: str, decimal: str) -> float | None:
    """The value of a cell: NaN if it is empty, None if it is no number with this decimal mark."""
    cell = cell.strip().translate(_TYPOGRAPHY)
    if _NUMBER[decimal].fullmatch(cell):
        return float(re.sub(rf"[^-+\deE{decimal}]", "", cell).replace(",", "."))
    return math.nan if is_missing(cell) else None


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip()))


def is_stamp(cell: str) -> bool:
    return bool(_STAMP.fullmatch(cell.strip()))


def is_value(cell: str) -> bool:
    cell = cell.strip().translate(_TYPOGRAPHY)
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values()) or is_stamp(cell)


def decimal_marks(cells: Iterable[str]) -> tuple[set[str], str | None]:
    """The marks that some cell proves, and a cell such as 1,234 that reads either way."""
    proven, doubtful = set(), None
    for cell in cells:
        point, comma = number(cell, "."), number(cell, ",")
        if (point is None) != (comma is None):
            proven.add("," if point is None else ".")
        elif point is not None and point != comma and not math.isnan(point):
            doubtful = cell.strip()
    return proven, doubtful


def numbers(cells: list[str], decimal: str) -> Array:
    """A column of cells as numbers, with NaN where one is empty."""
    joined = "\n".join(cells)
    if "_" not in joined and not (decimal == "," and "." in joined):
        plain = joined.replace(",", ".").split("\n") if decimal == "," else cells
        with suppress(ValueError):
            values = np.array([cell or "nan" for cell in plain], dtype=float)
            if np.isinf(values).any():
                raise BadCell(int(np.isinf(values).argmax()))
            return values
    parsed = [number(cell, decimal) for cell in cells]
    for row, value in enumerate(parsed):
        if value is None or math.isinf(value):
            raise BadCell(row)
    return np.array(parsed, dtype=float)


def stamps(cells: list[str], time_format: str | None) -> Array:
    """Dates or clock times as seconds after the earliest, with NaN where a cell is empty."""
    import pandas as pd

    text = pd.Series(cells).str.strip()
    if time_format is None:
        text = text.str.replace(",", ".").str.replace(
            r"^(?=\d\d?:\d\d:)", "2000-01-01 ", regex=True
        )
    times = pd.to_datetime(text, format=time_format or "ISO8601", errors="coerce", utc=True)
    for row in np.flatnonzero(times.isna()):
        if not is_missing(cells[row]):
            raise BadCell(int(row))
    return np.asarray((times - times.min()).dt.total_seconds(), dtype=float)
