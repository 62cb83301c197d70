"""The quantities that a record can hold: what columns call them, and their units."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

GRAVITY = 9.80665
_PSI = 6894.757293168
_FOOT = 0.3048


class Unit(NamedTuple):
    """SI = (factor·value + offset)·ρ^density·A^area, with A the pipe's cross-section."""

    factor: float
    offset: float = 0.0
    density: int = 0
    area: int = 0


@dataclass(frozen=True)
class Quantity:
    """`names` matches the whole name of a column; failing that, `hints` matches a part."""

    units: Mapping[str, Unit]  # SI first
    names: str
    hints: str = "(?!)"


def _units(factors: dict[str, float], **powers: int) -> dict[str, Unit]:
    return {name: Unit(f, **powers) for names, f in factors.items() for name in names.split("|")}


_TIME = {
    "s|sec|secs|second|seconds": 1,
    "ms|msec|millisecond|milliseconds": 1e-3,
    "us|µs|microseconds": 1e-6,
    "min|minute|minutes": 60,
    "h|hr|hrs|hour|hours": 3600,
    "d|day|days": 86400,
}
_SPEED = {"m/s|m s-1|m/sec|mps": 1, "cm/s|cm s-1": 1e-2, "mm/s|mm s-1": 1e-3, "ft/s|fps": _FOOT}
_VOLUME_FLOW = {
    "m3/s": 1,
    "m3/h": 1 / 3600,
    "l/s|lps": 1e-3,
    "l/min|lpm": 1e-3 / 60,
    "l/h": 1e-3 / 3600,
    "gpm": 3.785411784e-3 / 60,
}
_MASS_FLOW = {"kg/s|kg s-1": 1, "g/s": 1e-3, "kg/h": 1 / 3600, "t/h": 1 / 3.6, "lb/s": 0.45359237}
_STRESS = {"Pa|N/m2|N m-2|pascal": 1, "kPa": 1e3, "psi": _PSI}
_PRESSURE = _STRESS | {"hPa|mbar": 1e2, "bar": 1e5, "MPa": 1e6, "atm": 101325, "mmHg": 133.322387}
_KINEMATIC = {"m2/s2|m2 s-2": 1.0}
_HEAD = {"m|mH2O": GRAVITY, "cm": GRAVITY / 100, "mm": GRAVITY / 1000, "ft": GRAVITY * _FOOT}
_SHARE = _units({"-|1|fraction|mol/mol": 1, "%|percent|pct|mol%": 0.01})

_VELOCITY = Quantity(
    _units(_SPEED) | _units(_VOLUME_FLOW, area=-1) | _units(_MASS_FLOW, density=-1, area=-1),
    r"(bulk |mean |average )?(velocity|vel|speed|u|v)( ?(b|bulk|m|mean|avg|bar))?"
    r"|(vol|area) ?average u",
    r"velocity|\bvel\b",
)
QUANTITIES = {
    "time": Quantity(
        _units(_TIME),
        r"t|(flow |elapsed |(physical time )?physical |date ?)?time( ?stamp)?|zeit|temps|tiempo",
    ),
    "bulk_velocity": _VELOCITY,
    "velocity": _VELOCITY,
    "wall_shear": Quantity(
        # No wall shear is measured in megapascals, and letter case is not to be trusted.
        _units(_STRESS | {"mPa": 1e-3, "dyn/cm2": 0.1}) | _units(_KINEMATIC, density=1),
        r"(area ?average )?(wall ?)?shear( ?stress)?|(tau|τ)( ?(w|wall|0))?|wss",
        r"shear|\btau\b",
    ),
    "pressure_gradient": Quantity(
        _units({"Pa/m": 1, "kPa/m": 1e3, "bar/m": 1e5, "bar/km": 1e2, "kPa/km": 1})
        | _units({"m/s2": 1}, density=1),
        r"(pressure )?gradient|dp ?d[xz]",
        r"gradient",
    ),
    "pressure": Quantity(
        _units(_PRESSURE) | _units(_KINEMATIC | _HEAD, density=1),
        r"p|(static |pressure )?(pressure|head)|(vol|area) ?average p",
        r"pressure(?! gradient)|\bhead\b",
    ),
    "mass_flow": Quantity(
        _units(_MASS_FLOW) | _units(_VOLUME_FLOW, density=1),
        r"mass ?flow( ?rate)?|m ?dot",
        r"mass ?flow",
    ),
    "temperature": Quantity(
        _units({"K|kelvin": 1})
        | dict.fromkeys(["°C", "degC", "celsius"], Unit(1, 273.15))
        | dict.fromkeys(["°F", "degF"], Unit(5 / 9, 459.67 * 5 / 9)),
        r"temp(erature)?",
        r"temperature",
    ),
    "opening": Quantity(_SHARE, r"(valve )?opening", r"opening"),
}

# A name with one of these words is about something else than the plain quantity.
_QUALIFIED = re.compile(
    r"\b(min|max|minimum|maximum|rms|std|error|unsteady|steady|driven|friction|rate|drop|total"
    r"|dynamic|differential|cent(er|re) ?(line)?|axis|shear velocity|radial|coefficient)\b"
)
_GAUGE = {"gauge": True, "gage": True, "g": True, "absolute": False, "abs": False, "a": False}


class Heading(NamedTuple):
    """The name of a column taken apart."""

    words: str
    unit: str | None
    gauge: bool | None


def quantity(name: str) -> Quantity:
    """The quantity called `name`. Any other name is a fraction, such as that of methane."""
    return QUANTITIES.get(name) or Quantity(_SHARE, re.escape(words(name)))


def words(text: str) -> str:
    """Lower-case words without punctuation. A character of a wrong code page stays in."""
    text = unicodedata.normalize("NFKC", text.replace("º", "")).casefold()
    return " ".join(re.findall(r"(?:[^\W_]|[\ufffd?])+|%", text))


def find_unit(text: str, kind: Quantity) -> str | None:
    """The name in `kind.units` of the unit that is spelt `text`."""
    key = words(text).replace(" per ", "").replace(" ", "")
    return next((name for name in kind.units if words(name).replace(" ", "") == key), None)


def is_unit(cell: str) -> bool:
    if re.fullmatch(r"\(.*\)|\[.*\]", cell):
        return True
    return bool(cell) and any(
        find_unit(split_gauge(cell, kind)[0], kind) for kind in QUANTITIES.values()
    )


def split_gauge(text: str, kind: Quantity) -> tuple[str, bool | None]:
    """A unit without its mark of gauge or absolute pressure, as in barg or kPa abs."""
    if kind is QUANTITIES["pressure"]:
        plain = words(text)
        for mark, gauge in _GAUGE.items():
            if plain.endswith(mark) and find_unit(plain.removesuffix(mark), kind):
                return plain.removesuffix(mark).strip(), gauge
    return text, None


def heading(name: str, kind: Quantity) -> Heading:
    """Read `p (bar)`, `p [bar]`, `p / bar`, `p in bar`, `p_bar` or `p (bar), probe 1`."""
    said = [_GAUGE[word] for word in words(name).split() if len(word) > 1 and word in _GAUGE]
    name = re.sub(r"(?i)[(\[]?(?<![a-z])(gauge|gage|absolute|abs)(?![a-z])[)\]]?", _closer, name)
    rest, unit = _split_unit(name, kind)
    unit, gauge = split_gauge(unit, kind) if unit else (None, None)
    return Heading(words(rest), unit, said[0] if said else gauge)


def _closer(match: re.Match[str]) -> str:
    """What must stay of the brackets around a word that is taken out."""
    brackets = re.sub(r"\w", "", match[0])
    return brackets if len(brackets) == 1 else ""


def _split_unit(name: str, kind: Quantity) -> tuple[str, str | None]:
    def known(text: str) -> bool:
        return find_unit(split_gauge(text, kind)[0], kind) is not None

    groups = list(re.finditer(r"\[([^\]]+)\]|\(((?:[^()]|\([^()]*\))+)\)", name))[::-1]
    for group in groups:
        if known(unit := group[1] or group[2]):
            return name.replace(group[0], " "), unit
    for group in groups:  # what is set off like a unit is one, though none that we know
        if group[1] or name[: group.start()].endswith(" "):
            return name.replace(group[0], " "), group[1] or group[2]
    parts = words(name).split()
    for cut in range(1, len(parts)):
        if known(unit := " ".join(parts[cut:])):
            return " ".join(parts[:cut]).removesuffix(" in"), unit
    return name, None


def likeness(name: str, kind: Quantity) -> int:
    """2 if the name of a column is that of the quantity, 1 if it hints at it, else 0."""
    text = heading(name, kind).words
    if re.fullmatch(kind.names, text):
        return 2
    return int(bool(re.search(kind.hints, text)) and not _QUALIFIED.search(text))
