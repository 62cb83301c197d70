"""The viscosity of natural gas."""

import numpy as np

from fbcore.arrays import Array


def lee_gonzalez_eakin(density: Array, temperature: Array, molar_mass: float) -> Array:
    """μ = K exp(X ρ^Y) in Pa s, from SI arguments (Lee, Gonzalez and Eakin 1966).

    Fitted to hydrocarbon gases; it is off by a factor of up to two for nitrogen or hydrogen.
    """
    rankine, grams = 1.8 * temperature, 1e3 * molar_mass
    k = (9.4 + 0.02 * grams) * rankine**1.5 / (209 + 19 * grams + rankine)
    x = 3.5 + 986 / rankine + 0.01 * grams
    # Far below the fitted temperatures Y would turn negative, and μ grow without bound.
    y = np.maximum(2.4 - 0.2 * x, 0.8)
    return np.asarray(1e-7 * k * np.exp(x * (density / 1e3) ** y))
