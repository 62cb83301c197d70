"""Read a record into SI columns on one time axis, with an account of what was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from workbench.records.columns import Column, choose, choose_time, not_found
from workbench.records.convert import to_si
from workbench.records.formats import read_tables
from workbench.records.quantities import QUANTITIES
from workbench.records.source import RecordSource
from workbench.records.table import Table

# These codes write overlapping rows when a run is restarted.
_RESTARTING = ("OpenFOAM", "Fluent")
_BY_QUANTITY = ("columns", "units", "scale")


@dataclass(frozen=True)
class Record:
    """`time` rises strictly, and all `values` are finite and SI. `report` is for the user."""

    time: Array
    values: dict[str, Array]
    report: tuple[str, ...]


def read_record(
    source: RecordSource,
    quantities: Sequence[str],
    optional: Sequence[str] = (),
    *,
    density: float | None = None,
    area: float | None = None,
) -> Record:
    """Read `quantities`, and those of `optional` that are there, against time.

    A name that is not in `QUANTITIES` is a fraction. `density` and the pipe's `area` allow units
    that need them: head, kinematic stress, and flow rates for a velocity.
    """
    columns = _find_columns(source, quantities, optional)
    times_of = cache(lambda clock: to_si("time", clock.values(source.time_format), clock, source))
    series, report = {}, []
    for name, column in columns.items():
        time, time_note = times_of(choose_time(column, source))
        values, note = to_si(name, column.values(), column, source, density, area)
        # A jump in bulk velocity would be an infinite acceleration.
        if name != "bulk_velocity" and not _is_restarted(column.table, source):
            time = _spread_jumps(time)
        kept, row_notes = _rows_in_order(time, values, column.table, source)
        series[name] = time[kept], values[kept]
        table = column.table
        files = f"{table.path}" + (
            f" and {len(table.continued)} restart(s)" * bool(table.continued)
        )
        report.append(
            f"{name}: {note}, against {time_note}; {kept.size} rows of {files} ({table.format})"
            + "".join(f"; {text}" for text in row_notes)
        )
    time = _common_time([time for time, _ in series.values()], source)
    if any(own.size != time.size for own, _ in series.values()):
        report.append(f"used {time.size} rows, from {time[0]:g} to {time[-1]:g} s of the record")
    columns_si = {name: np.interp(time, *pair) for name, pair in series.items()}
    return Record(time - (source.start or 0.0), columns_si, tuple(report))


def _find_columns(
    source: RecordSource, quantities: Sequence[str], optional: Sequence[str]
) -> dict[str, Column]:
    wanted = [*quantities, *optional]
    files = source.file if isinstance(source.file, dict) else dict.fromkeys(wanted, source.file)
    for setting, keys in ("file", files), *((s, getattr(source, s)) for s in _BY_QUANTITY):
        for key in keys:
            if key not in QUANTITIES and key not in wanted:
                raise InputError(
                    f"{source.paths()[0]}: {setting}.{key} is no quantity of this record. "
                    f"Use {', '.join(['time', *wanted])}."
                )
    tables: dict[Path, list[Table]] = {}
    columns: dict[str, Column] = {}
    for name in wanted:
        if name not in files:
            if name in quantities:
                raise InputError(f"`file` names no file for {name}. Add one.")
            continue
        path = files[name]
        if path not in tables:
            tables[path] = read_tables(path, source)
        alone = name in quantities and sum(files.get(other) == path for other in quantities) == 1
        column = choose(name, tables[path], source, alone)
        if column is None and name in quantities:
            raise not_found(name, tables[path])
        if column in columns.values():
            raise InputError(f"{path}: {column} is taken for two quantities. Check `columns`.")
        if column is not None:
            columns[name] = column
    if not columns:
        raise not_found(" or ".join(wanted), next(iter(tables.values())))
    return columns


def _is_restarted(table: Table, source: RecordSource) -> bool:
    return source.restarts or table.format in _RESTARTING


def _spread_jumps(time: Array) -> Array:
    """Two rows at one time are a jump, unless they are so many that the times are just rounded."""
    step = np.diff(time)
    jumps = np.flatnonzero(step == 0)
    if not 0 < jumps.size <= max(2, time.size // 20) or not (step > 0).any():
        return time
    spread = time.copy()
    spread[jumps + 1] += 1e-4 * step[step > 0].min()
    return spread


def _rows_in_order(
    time: Array, values: Array, table: Table, source: RecordSource
) -> tuple[np.ndarray, list[str]]:
    """The rows to use, in order of time, and what became of the others."""
    rows = np.flatnonzero(np.isfinite(time) & np.isfinite(values))
    if rows.size < 2:
        raise InputError(f"{table.path}: fewer than two rows have both a time and a value.")
    notes = []
    if gaps := np.count_nonzero(np.isfinite(time) != np.isfinite(values)):
        notes.append(f"left out {gaps} with an empty cell")
    if (np.diff(time[rows]) < 0).all():
        return rows[::-1], [*notes, "read from the bottom up"]
    step, change = np.diff(time[rows]), np.diff(values[rows])
    clashes = np.flatnonzero((step < 0) | ((step == 0) & (change != 0)))
    if clashes.size and not _is_restarted(table, source):
        before, row = rows[clashes[0] : clashes[0] + 2]
        raise InputError(
            f"{table.where(row)}: time goes from {time[before]:g} to {time[row]:g} s. It must "
            "rise: sort the rows or write more digits. If a run was restarted here, set "
            "`restarts: true`, and later rows replace earlier ones."
        )
    earliest_later = np.r_[np.minimum.accumulate(time[rows][:0:-1])[::-1], np.inf]
    kept = rows[time[rows] < earliest_later]
    if kept.size < rows.size:
        notes.append(f"{rows.size - kept.size} were replaced by later rows")
    return kept, notes


def _common_time(times: list[Array], source: RecordSource) -> Array:
    """The times of the sparsest series where all overlap, so that no detail is made up."""
    first = max(time[0] for time in times)
    last = min(time[-1] for time in times)
    start = first if source.start is None else max(first, source.start)
    end = last if source.end is None else min(last, source.end)
    common = min((time[(time >= start) & (time <= end)] for time in times), key=len)
    if common.size < 2:
        spans = " and ".join(sorted({f"{time[0]:g} to {time[-1]:g} s" for time in times}))
        raise InputError(
            f"{source.paths()[0]}: fewer than two rows are left of {spans}. "
            "Check `start` and `end`, and that the files are of one run."
        )
    return common
