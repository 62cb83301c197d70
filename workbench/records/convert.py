"""From a column's own unit, sign and datum to SI."""

import numpy as np

from fbcore.arrays import Array
from fbcore.errors import InputError
from workbench.records.columns import Column
from workbench.records.quantities import Unit, find_unit, heading, quantity, split_gauge
from workbench.records.source import RecordSource

# These write pressure above an operating pressure that the file does not state.
_CFD = ("OpenFOAM", "Fluent", "STAR-CCM+", "COMSOL")
_PER_DENSITY = ("wall_shear", "pressure", "pressure_gradient")


def to_si(
    name: str,
    values: Array,
    column: Column,
    source: RecordSource,
    density: float | None = None,
    area: float | None = None,
) -> tuple[Array, str]:
    """The values of the quantity `name` in SI, and a note of how they were taken."""
    kind, place = quantity(name), f"{column.table.path}: {column}"
    _, text, gauge = heading(column.stem, kind)
    if name in source.units:
        text, stated = split_gauge(source.units[name], kind)
        gauge = gauge if stated is None else stated
    spelling = _unit(name, text, column)
    unit = kind.units[spelling]
    if (unit.density and density is None) or (unit.area and area is None):
        raise InputError(
            f"{place} is in {text}, which needs a constant density. Give {name} in SI."
        )
    note = f"{column} in {spelling}" if text else f"{column}, taken as {spelling}"
    scale = source.scale.get(name, 1.0)
    if name in source.scale:
        note += f", times {scale:g}"
    elif column.table.format == "OpenFOAM" and "wallShearStress" in column.name:
        # It writes the force of the wall on the fluid, which opposes the flow.
        scale = 1.0 if column.name == column.stem else -1.0
        note += ", sign reversed" * (scale < 0)
    factor = (density or 1.0) ** unit.density * (area or 1.0) ** unit.area
    values = (scale * values * unit.factor + unit.offset) * factor
    if name == "pressure" and _is_gauge(gauge, unit, column, source):
        values += source.ambient_pressure
        note += f", above {source.ambient_pressure:g} Pa"
    if name in ("pressure", "temperature") and (values[np.isfinite(values)][:1] <= 0).any():
        remedy = "`gauge: true`" if name == "pressure" else "`units: {temperature: degC}`"
        raise InputError(f"{place} starts at or below absolute zero. Set {remedy} if that is so.")
    return values, note


def _unit(name: str, text: str | None, column: Column) -> str:
    kind, place = quantity(name), f"{column.table.path}: {column}"
    if text is None and column.table.format == "OpenFOAM" and name in _PER_DENSITY:
        si, kinematic = ("Pa/m", "m/s2") if name == "pressure_gradient" else ("Pa", "m2/s2")
        raise InputError(
            f"{place} has no unit, and OpenFOAM's incompressible solvers divide it by the "
            f"density. Set `units: {{{name}: {kinematic}}}` for those, or {si} for the others."
        )
    if text is None and name == "pressure" and "head" in heading(column.name, kind).words.split():
        raise InputError(f"{place} has no unit. Set `units: {{pressure: m}}`, or ft.")
    unit = next(iter(kind.units)) if text is None else find_unit(text, kind)
    if unit is None:
        cause = (
            "cannot be told from the header" if text == "?" else f"{text!r} is not one of {name}"
        )
        raise InputError(
            f"{place}: the unit {cause}. Set `units: {{{name}: UNIT}}`, with `scale` for a "
            f"calibration. Units: {', '.join(kind.units)}."
        )
    return unit


def _is_gauge(said: bool | None, unit: Unit, column: Column, source: RecordSource) -> bool:
    if source.gauge is not None:
        return source.gauge
    if said is not None:
        return said
    if column.table.format in _CFD:
        raise InputError(
            f"{column.table.path}: {column.table.format} does not say whether {column} is "
            "absolute. Set `gauge: false`, or `gauge: true` with the operating pressure as "
            "`ambient_pressure`."
        )
    return bool(unit.density) and unit.factor != 1  # a head is measured from the atmosphere
