"""What CFD codes and LabVIEW add to a plain table. STAR-CCM+ and COMSOL need only recognising."""

import re
from dataclasses import replace
from pathlib import Path

from fbcore.errors import InputError
from workbench.records.cells import number
from workbench.records.openfoam import is_openfoam, openfoam_folder, openfoam_table
from workbench.records.source import RecordSource
from workbench.records.table import Table, find_table, with_unit
from workbench.records.text import read_lines

_END_OF_HEADER = "***End_of_Header***"


def read_tables(path: Path, source: RecordSource) -> list[Table]:
    if path.is_dir():
        return openfoam_folder(path, source)
    lines = read_lines(path, source)
    opening = "\n".join(lines[:5]).lstrip()
    if opening.startswith("LabVIEW Measurement"):
        return [_labview(path, lines, source)]
    if opening.startswith("(title"):
        return _fluent_xy(path, lines, source)
    if is_openfoam(lines):
        return [openfoam_table(path, lines, source)]
    table = find_table(path, lines, source)
    if re.match(r'"[^"\n]*"\s*\n.*"(Time Step|Iteration|Flow Time|flow-time)" ', opening):
        table.format = "Fluent"
    elif re.search(r"^% Version.*COMSOL", opening, re.MULTILINE):
        table.format = "COMSOL"
    elif any(" Monitor: " in name for name in table.names):
        table.format = "STAR-CCM+"
    return [table]


def _fluent_xy(path: Path, lines: list[str], source: RecordSource) -> list[Table]:
    """One table for each curve, whose label joins the name of its ordinate."""
    axes = re.search(r'\(labels "([^"]*)" "([^"]*)"', "\n".join(lines[:5]))
    starts = [i for i, line in enumerate(lines) if line.startswith("((xy/key/label")]
    if not axes or not starts:
        raise InputError(f"{path}: a Fluent XY file without labels or curves. Export it again.")
    tables = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        label = lines[start].partition('"')[2].rpartition('"')[0]
        table = find_table(path, lines[start + 1 : end], source, start + 2)
        tables.append(replace(table, names=[axes[1], f"{axes[2]}: {label}"], format="Fluent"))
    return tables


def _labview(path: Path, lines: list[str], source: RecordSource) -> Table:
    ends = [i for i, line in enumerate(lines) if line.startswith(_END_OF_HEADER)]
    if len(ends) != 2:
        raise InputError(
            f"{path}: a LabVIEW file with {max(len(ends) - 1, 0)} segment headers. "
            "Write it with `One header only`, or keep one segment."
        )
    separator = "\t" if "\t" in lines[0] + lines[1] else ","
    header = {row[0]: row[1:] for row in (line.split(separator) for line in lines[: ends[1]])}
    names, *rows = lines[ends[1] + 1 :]
    if header.get("X_Columns", [""])[0] == "No":
        rows = _with_times(path, rows, header, separator)
    table = find_table(path, [names, *rows], source, ends[1] + 2)
    for column, unit in enumerate(header.get("Y_Unit_Label", []), start=1):
        if column < len(table.names):
            table.names[column] = with_unit(table.names[column], unit)
    abscissa = header.get("X_Dimension", ["Time"])[0]
    table.names = [abscissa if name == "X_Value" else name for name in table.names]
    return replace(table, format="LabVIEW")


def _with_times(
    path: Path, rows: list[str], header: dict[str, list[str]], separator: str
) -> list[str]:
    """Fill the empty first cells with X0 + i·Delta_X."""
    mark = header.get("Decimal_Separator", ["."])[0]
    starts, steps = (
        {number(cell, "," if mark == "," else ".") for cell in header.get(key, []) if cell}
        for key in ("X0", "Delta_X")
    )
    start, step = (found.pop() if len(found) == 1 else None for found in (starts, steps))
    if start is None or step is None:
        raise InputError(
            f"{path}: the channels share no X0 and Delta_X. Write the file with X value columns."
        )
    return [
        f"{start + i * step:.12e}".replace(".", mark) + row if row.startswith(separator) else row
        for i, row in enumerate(rows)
    ]
