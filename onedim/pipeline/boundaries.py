"""What holds at the ends of a pipe. Flows are positive from inlet to outlet at both."""

from dataclasses import dataclass, field

from fbcore.signal import Signal

ATMOSPHERE = 101325.0


@dataclass(frozen=True)
class Boundary:
    """`temperature` is that of gas that enters here: by default, the end's initial one."""

    temperature: Signal | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Pressure(Boundary):
    signal: Signal


@dataclass(frozen=True)
class Velocity(Boundary):
    """A closed end is a velocity of zero."""

    signal: Signal


@dataclass(frozen=True)
class MassFlow(Boundary):
    signal: Signal


@dataclass(frozen=True)
class Valve(Boundary):
    """An orifice to the `outside` pressure, whose effective area is `area` times `opening`.

    Without an `area`, it is sized to give the pipe `velocity` at t = 0.
    """

    opening: Signal
    outside: float = ATMOSPHERE
    area: float | None = None
    velocity: float | None = None


@dataclass(frozen=True)
class Tank(Boundary):
    """Kim's isothermal gas tank, V dp = RT dm, which starts at `pressure`."""

    volume: float
    pressure: float
