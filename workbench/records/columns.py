"""Choose the column that holds a quantity, and read it."""

import re
from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from workbench.records.cells import BadCell, is_stamp, numbers, stamps
from workbench.records.quantities import QUANTITIES, find_unit, heading, likeness, quantity, words
from workbench.records.source import RecordSource
from workbench.records.table import Table

# A vector points along the pipe if its other components stay under this share of the largest.
_AXIAL = 0.05


class ColumnNotFound(InputError):
    """No column is known to hold the quantity."""


@dataclass(frozen=True)
class Column:
    table: Table
    index: int

    @property
    def name(self) -> str:
        return self.table.names[self.index]

    @property
    def stem(self) -> str:
        """The name, less the component of an OpenFOAM vector."""
        return re.sub(r"\.[xyz]$", "", self.name) if self.table.format == "OpenFOAM" else self.name

    def __str__(self) -> str:
        return repr(self.name) if self.name else f"column {self.index + 1}"

    def values(self, time_format: str | None = None) -> Array:
        """The numbers as written, through all restarts, with NaN where a line has none."""
        return np.concatenate(
            [self._read(part, time_format) for part in (self.table, *self.table.continued)]
        )

    def _read(self, part: Table, time_format: str | None) -> Array:
        if part.names != self.table.names:
            raise InputError(f"{part.path}: its columns differ from those of {self.table.path}.")
        cells = part.cells(self.index)
        dated = time_format is not None or is_stamp(next(filter(None, cells), ""))
        try:
            return stamps(cells, time_format) if dated else numbers(cells, part.decimal)
        except BadCell as error:
            (row,) = error.args
            remedy = (
                "is not a time stamp of the expected form. Set `time_format`, for example "
                '"%d/%m/%Y %H:%M:%S"'
                if dated
                else f"is not a finite number with the decimal mark {part.decimal!r}. "
                "Correct or empty the cell, or set `decimal`"
            )
            raise InputError(
                f"{part.where(row)}: {cells[row][:40]!r} in {self} {remedy}."
            ) from None


def choose(name: str, tables: list[Table], source: RecordSource, alone: bool) -> Column | None:
    """The column of a quantity. If it is `alone` in its file, a sole column needs no name."""
    columns = [Column(table, index) for table in tables for index in table.numeric]
    if name in source.columns:
        found = _named(name, source.columns[name], columns)
    else:
        found = _likeliest(name, columns)
        if not found and alone and len(columns) == 2 and _is_unclaimed(columns[1]):
            found = columns[1:]
    if len(found) == 3 and len({(c.table.path, c.stem) for c in found}) == 1:
        found = _axial(found)
    if len(found) > 1:
        raise InputError(
            f"{found[0].table.path}: {name} could be {' or '.join(map(str, found[:6]))}. "
            f"Set `columns: {{{name}: NAME}}`, or a number from 1 in place of the name."
        )
    return found[0] if found else None


def choose_time(value: Column, source: RecordSource) -> Column:
    """The time that goes with a column: where one name repeats, the nearest on its left."""
    table = value.table
    columns = [Column(table, index) for index in table.numeric if index != value.index]
    if "time" in source.columns:
        found = _named("time", source.columns["time"], columns)
    elif not any(table.names) or table.names[0].endswith("[?]"):
        found = columns[:1]
    else:
        found = _likeliest("time", columns)
    if len(found) > 1 and len({column.name for column in found}) == 1:
        found = [column for column in found if column.index < value.index][-1:]
    if len(found) != 1:
        raise not_found("time", [table])
    return found[0]


def not_found(name: str, tables: list[Table]) -> ColumnNotFound:
    columns = [Column(table, index) for table in tables for index in table.numeric]
    advice = ""
    if name == "wall_shear" and any("min(wallShearStress)" in c.name for c in columns):
        advice = " Extremes are not the mean: write areaAverage with surfaceFieldValue."
    return ColumnNotFound(
        f"{tables[0].path}: cannot tell which column is {name}, of {_listing(columns)}. "
        f"Set `columns: {{{name}: NAME}}`, or a number from 1 in place of the name.{advice}"
    )


def _listing(columns: list[Column]) -> str:
    return ", ".join(map(str, columns[:20])) + (", ..." if len(columns) > 20 else "")


def _named(name: str, wanted: int | str, columns: list[Column]) -> list[Column]:
    if isinstance(wanted, int):
        found = [column for column in columns if column.index + 1 == wanted]
    else:
        key, kind = words(wanted), quantity(name)
        found = (
            [c for c in columns if wanted.strip() in (c.name, c.stem)]
            or [c for c in columns if key in (words(c.name), words(c.stem))]
            or [c for c in columns if key == heading(c.stem, kind).words]
        )
    if not found:
        raise InputError(
            f"{columns[0].table.path}: columns.{name} is {wanted!r}, but the columns of numbers "
            f"are {_listing(columns)}."
        )
    return found


def _likeliest(name: str, columns: list[Column]) -> list[Column]:
    kind = quantity(name)
    scores = [likeness(column.stem, kind) for column in columns]
    best = max([1, *scores])
    found = [column for column, score in zip(columns, scores, strict=True) if score == best]
    # Beside "t (s)", "T (°C)" is no time.
    units = [heading(column.stem, kind).unit for column in found]
    fitting = [c for c, u in zip(found, units, strict=True) if u is None or find_unit(u, kind)]
    return fitting or found


def _is_unclaimed(column: Column) -> bool:
    return not any(
        re.search(kind.hints, words(column.name)) or likeness(column.name, kind)
        for kind in QUANTITIES.values()
    )


def _axial(components: list[Column]) -> list[Column]:
    sizes = [np.nanmax(np.abs(column.values())) for column in components]
    return [c for c, size in zip(components, sizes, strict=True) if size >= _AXIAL * max(sizes)]
