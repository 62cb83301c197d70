"""The Benedict–Webb–Rubin–Starling equation, as generalised by Han and Starling (1972).

p = ρRT + (B₀RT − A₀ − C₀/T² + D₀/T³ − E₀/T⁴)ρ² + (bRT − a − d/T)ρ³ + α(a + d/T)ρ⁶
    + (cρ³/T²)(1 + γρ²) exp(−γρ²)
"""

import numpy as np

from fbcore.arrays import Array
from onedim.gas.components import (
    ACENTRIC_FACTOR,
    CRITICAL_DENSITY,
    CRITICAL_TEMPERATURE,
    GAS_CONSTANT,
    NAMES,
)
from onedim.gas.eos.base import Equation, States, from_helmholtz

# Starling's (1973) critical temperature, critical density and acentric factor, then his
# interaction coefficients with the components above. Others take their true constants and none.
_STARLING = {
    "methane": ((190.69, 10050.0, 0.013), ()),
    "ethane": ((305.39, 6756.59, 0.1018), (0.01,)),
    "propane": ((369.89, 4999.36, 0.157), (0.023, 0.0031)),
    "isobutane": ((408.13, 3801.18, 0.183), (0.0275, 0.004, 0.003)),
    "n_butane": ((425.19, 3921.32, 0.197), (0.031, 0.0045, 0.0035, 0)),
    "isopentane": ((460.37, 3246.94, 0.226), (0.036, 0.005, 0.004, 0.0008, 0.0008)),
    "n_pentane": ((469.49, 3214.91, 0.252), (0.041, 0.006, 0.0045, 0.001, 0.001, 0)),
    "hexane": ((507.29, 2716.73, 0.302), (0.05, 0.007, 0.005, 0.0015, 0.0015, 0, 0)),
    "nitrogen": ((126.15, 11099.2, 0.035), (0.025, 0.07, 0.1, 0.11, 0.12, 0.134, 0.148, 0.172)),
    "carbon_dioxide": ((304.15, 10637.9, 0.21), (0.05, 0.048, 0.045, *[0.05] * 5, 0)),
}


def _constants() -> tuple[Array, Array]:
    # The correlation has no real roots for the negative acentric factors of hydrogen and helium.
    constants = np.array([CRITICAL_TEMPERATURE, CRITICAL_DENSITY, np.maximum(ACENTRIC_FACTOR, 0)])
    interaction = np.zeros((len(NAMES), len(NAMES)))
    order = [NAMES.index(name) for name in _STARLING]
    for i, (critical, row) in zip(order, _STARLING.values(), strict=True):
        constants[:, i] = critical
        interaction[i, order[: len(row)]] = row
    return constants, interaction + interaction.T


def mixture(fractions: Array) -> States:
    (tc, rc, w), interaction = _constants()
    rtc = GAS_CONSTANT * tc

    def pairs(pure: Array, power: int) -> float:
        root = fractions * np.sqrt(pure)
        return float(root @ (1 - interaction) ** power @ root)

    def triples(pure: Array) -> float:
        return float(fractions @ np.cbrt(pure)) ** 3

    b0 = fractions @ ((0.443690 + 0.115449 * w) / rc)
    a0 = pairs((1.28438 - 0.920731 * w) * rtc / rc, 1)
    c0 = pairs((0.356306 + 1.70871 * w) * rtc * tc**2 / rc, 3)
    d0 = pairs((0.0307452 + 0.179433 * w) * rtc * tc**3 / rc, 4)
    e0 = pairs((0.00645 - 0.022143 * w * np.exp(-3.8 * w)) * rtc * tc**4 / rc, 5)
    gamma = pairs((0.544979 - 0.270896 * w) / rc**2, 0)
    b = triples((0.528629 + 0.349261 * w) / rc**2)
    a = triples((0.484011 + 0.754130 * w) * rtc / rc**2)
    alpha = triples((0.0705233 - 0.044448 * w) / rc**3)
    c = triples((0.504087 + 1.32245 * w) * rtc * tc**2 / rc**2)
    d = triples((0.0732828 + 0.463492 * w) * rtc * tc / rc**2)

    def residual(rho: Array, t: Array) -> Array:
        rt, g = GAS_CONSTANT * t, gamma * rho**2
        energy = (
            (b0 * rt - a0 - c0 / t**2 + d0 / t**3 - e0 / t**4) * rho
            + (b * rt - a - d / t) * rho**2 / 2
            + alpha * (a + d / t) * rho**5 / 5
            - c / (gamma * t**2) * (np.expm1(-g) + g / 2 * np.exp(-g))
        )
        return np.asarray(energy / rt)

    return from_helmholtz(residual, fractions)


EQUATION = Equation(
    mixture,
    max_pressure=10e6,  # above, the generalised constants miss methane by up to 4%
    temperatures=(120.0, 450.0),
    max_fractions={name: 0.01 for name in NAMES if name not in _STARLING},
)
