"""Flow through a hole in the pipe: a valve or a leak."""

import math

from fbcore.jit import subroutine


@subroutine
def expansion(pressure: float, outside: float, gamma: float) -> float:
    """Squared mass flux through a hole over 2ρ|Δp|, with ρ that in the pipe.

    It is 1 for a liquid, whose `gamma` is NaN. A gas expands at constant entropy until it chokes.
    """
    if math.isnan(gamma) or pressure == outside:
        return 1.0
    upstream = max(pressure, outside)
    drop = abs(pressure - outside) / upstream
    power = (gamma - 1) / gamma
    log_ratio = max(math.log1p(-drop), math.log(2 / (gamma + 1)) / power)
    flux = -math.exp(2 * log_ratio / gamma) * math.expm1(power * log_ratio) / power
    return flux / drop * upstream / pressure


@subroutine
def discharge(
    area: float,
    outside: float,
    incoming: float,
    impedance: float,
    pressure: float,
    density: float,
    gamma: float,
) -> tuple[float, float, float, float]:
    """The mass flow q out of a hole, where the pipe's pressure is incoming − impedance·q.

    Also its derivatives by `incoming`, by `pressure` and by ln(`density`). Solving against the
    impedance takes away the infinite slope that the square root has at zero flow.
    """
    if area <= 0:
        return 0.0, 0.0, 0.0, 0.0
    factor = expansion(pressure, outside, gamma)
    conductance = 2 * density * area**2 * factor
    linear, head = conductance * impedance, incoming - outside
    root = math.sqrt(linear**2 + 4 * conductance * abs(head))
    flow = 2 * conductance * head / (linear + root)
    by_density = flow * abs(flow) / root
    by_pressure = 0.0
    if not math.isnan(gamma):
        growth = expansion(pressure * (1 + 1e-7), outside, gamma) / factor - 1
        by_pressure = by_density * growth / (1e-7 * pressure)
    return flow, conductance / root, by_pressure, by_density
