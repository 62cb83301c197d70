"""Find the table in lines of text: its separator, decimal mark, header and rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from fbcore.errors import InputError
from workbench.records.cells import decimal_marks, is_missing, is_value
from workbench.records.quantities import is_unit
from workbench.records.source import RecordSource

_SEPARATORS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}
# A spreadsheet's errors, such as #DIV/0!, are bad cells and no comments.
_COMMENT = re.compile(r"\s*(#(?!DIV/0!|VALUE!|REF!|NUM!|NAME\?|N/A)|%|//)")
_SAMPLE = 60
_LONGEST_LINE = 100_000


@dataclass(eq=False)
class Table:
    """Rows of text under `names`. Cells are cut out only for the columns that are asked for."""

    path: Path
    names: list[str]  # empty strings where the file has no header
    lines: list[str]
    first_line: int
    separator: str
    decimal: str
    numeric: list[int]  # the columns that hold values
    format: str = "table"
    header: list[str] = field(default_factory=list)  # as written, to know it when it repeats
    continued: list["Table"] = field(default_factory=list)  # the restarts of the same run

    def cells(self, column: int) -> list[str]:
        """One cell for each line. It is empty where the line holds no whole row."""
        rows = zip(split(self.lines, self.separator), self._whole, strict=True)
        return [row[column] if whole and column < len(row) else "" for row, whole in rows]

    def where(self, row: int) -> str:
        return f"{self.path}, line {self.first_line + row}"

    @cached_property
    def _whole(self) -> list[bool]:
        width, needed, key = len(self.names), self.numeric[-1] + 1, self.numeric[0]
        whole = []
        for index, row in enumerate(split(self.lines, self.separator)):
            whole.append(len(row) >= needed and not _is_comment(row) and row != self.header)
            if whole[-1] and len(row) > width and any(map(is_value, row[width:])):
                raise _too_wide(self.where(index), len(row), width)
        for index, row in zip(
            reversed(range(len(whole))), split(reversed(self.lines), self.separator), strict=True
        ):
            if whole[index] and any(char.isdigit() for char in row[key].lstrip()[:2]):
                break
            whole[index] = False  # a footer: totals, a signature
        return whole


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    for line in lines:
        if separator == " ":
            yield line.split()
        elif '"' in line:
            yield next(
                csv.reader([line[:_LONGEST_LINE]], delimiter=separator, skipinitialspace=True)
            )
        else:
            yield line.split(separator)


def find_table(path: Path, lines: list[str], source: RecordSource, first_line: int = 1) -> Table:
    """The table in `lines`, below any title. `first_line` is their place in the file."""
    sample = [line[:_LONGEST_LINE] for line in lines[:: len(lines) // _SAMPLE + 1]]
    choices = [_SEPARATORS[source.separator]] if source.separator else _SEPARATORS.values()
    # Tabs are white space too, so they win unless they leave most of the numbers uncut.
    separator = max(choices, key=lambda c: _score(split(sample, c)) * (2 if c == "\t" else 1))
    rows = [row for row in split(sample, separator) if _is_data(row)]
    if not rows:
        raise InputError(
            f"{path}: found no rows of numbers. A record has a column for time and one for each "
            "quantity; if this one does, check `separator` and `encoding`."
        )
    counts = Counter(i for row in rows for i, cell in enumerate(row) if is_value(cell))
    key = min(i for i, count in counts.items() if 2 * count >= max(counts.values()))
    top = next(
        index
        for index, row in enumerate(split(lines, separator))
        if not _is_comment(row) and len(row) > max(key, 1) and is_value(row[key]) and _is_body(row)
    )
    top = _with_spoilt_rows(lines, top, separator)
    body = lines[top:]
    rows = [row for row in split(body[:: len(body) // _SAMPLE + 1], separator) if _is_data(row)]
    rows = rows or list(split(body[:1], separator))
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    numeric = [i for i in range(width) if any(i < len(row) and is_value(row[i]) for row in rows)]
    above = [line for line in lines[:top] if re.search(r"[^\s,;|#%\"=_*-]|^[\s,;]*-[,;\t]", line)]
    names = _names(above, separator, numeric[-1] + 1)
    if len(names) <= numeric[-1]:
        raise _too_wide(f"{path}, line {first_line + top}", numeric[-1] + 1, len(names))
    decimal = source.decimal or _decimal(path, rows, separator)
    header = next(split(above[-1:], separator), [])
    return Table(path, names, body, first_line + top, separator, decimal, numeric, header=header)


def with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[]")
    stated = unit in ("", "-") or f"({unit})" in name or f"[{unit}]" in name
    return name if stated else f"{name} [{unit}]"


def _too_wide(place: str, cells: int, columns: int) -> InputError:
    return InputError(
        f"{place}: {cells} cells under {columns} columns. Give each column a name. If commas also "
        "mark decimals or thousands, save the file with semicolons or tabs."
    )


def _is_comment(row: list[str]) -> bool:
    return bool(row and _COMMENT.match(row[0]))


def _is_data(row: list[str]) -> bool:
    return not _is_comment(row) and sum(map(is_value, row)) >= 2


def _is_body(row: list[str]) -> bool:
    """Whether a row that starts with a value is data, and not a title that starts with a date."""
    return _is_data(row) or all(is_value(cell) or is_missing(cell) for cell in row)


def _with_spoilt_rows(lines: list[str], top: int, separator: str) -> int:
    """Rows between a header and `top` are data even if they start with something else."""
    rows = split(reversed(lines[: top + 1]), separator)
    width = len(next(rows))
    for spoilt, row in enumerate(rows):
        if len(row) == width and not any(map(is_value, row)):
            return top - spoilt
        if len(row) != width or not _is_data(row):
            break
    return top


def _score(rows: Iterable[list[str]]) -> float:
    filled = ([cell for cell in row if cell.strip()] for row in rows if _is_data(row))
    return sum(sum(map(is_value, row)) / len(row) for row in filled)


def _decimal(path: Path, rows: list[list[str]], separator: str) -> str:
    proven, doubtful = decimal_marks(cell for row in rows for cell in row)
    if len(proven) == 1:
        return proven.pop()
    if proven:
        raise InputError(f"{path}: has both decimal points and decimal commas. Set `decimal`.")
    # Those who separate with semicolons often group thousands with a point.
    if doubtful and ("," in doubtful or separator == ";"):
        raise InputError(
            f"{path}: the mark in {doubtful!r} may be a decimal mark or group thousands. "
            'Set `decimal` to "." or ",".'
        )
    return "."


def _names(above: list[str], separator: str, width: int) -> list[str]:
    """The header is the last line above the data, or the last two if the lower one has units."""
    if not above:
        return [""] * width
    names = _header_cells(above[-1], separator, width)
    if len(above) > 1 and any(map(is_unit, names)):
        upper = _header_cells(above[-2], separator, width)
        if sum(map(bool, upper)) > 1 and 2 * sum(map(is_unit, names)) >= sum(map(bool, names)):
            names = [with_unit(*pair) for pair in zip_longest(upper, names, fillvalue="")]
    if sum(map(bool, names)) < 2:  # a title
        return [""] * width
    return names


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    line = re.sub(r"^\s*(#+|%(?![,;\t])|//) *", "", line[:_LONGEST_LINE])
    if separator != " ":
        return [" ".join(cell.split()) for cell in next(split([line], separator))]
    readings = (
        re.findall(r'"([^"]*)"', line),
        re.split(r"\s*\t\s*|\s{2,}", line.strip()),
        re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", line),
        line.split(),
    )
    for names in readings:
        if len(names) == width:
            return names
    # Names that hold spaces or run together cannot be told apart, nor can their units.
    first = readings[1][0] if len(readings[1]) > 1 else "column 1 [?]"
    return [first, *(f"column {i + 1} [?]" for i in range(1, width))]
