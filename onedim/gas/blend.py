"""A composition that changes with time, as a blend of a few base gases."""

import numpy as np

from fbcore.arrays import Array
from onedim.gas.components import MOLAR_MASS

_TOLERANCE = 5e-5  # in the fractions
_PRODUCT_WEIGHT = 0.2  # a product of two changes matters less: it only bends the properties


def _by_mass(fractions: Array) -> Array:
    return np.asarray(fractions * MOLAR_MASS / (fractions @ MOLAR_MASS)[..., None])


def blend_fractions(base_gases: Array, shares: Array) -> Array:
    """The mole fractions of blends of `base_gases` with these mass `shares`."""
    moles = np.maximum(shares @ _by_mass(base_gases), 0.0) / MOLAR_MASS
    return np.asarray(moles / moles.sum(axis=-1, keepdims=True))


def subdivide(times: Array, fractions: Array) -> tuple[Array, Array]:
    """Add rows where the composition changes much: shares are not linear in it."""
    pieces = np.ceil(np.abs(np.diff(fractions, axis=0)).max(axis=1) / 0.02).clip(min=1)
    knots = np.r_[0, np.cumsum(pieces)]
    rows = np.arange(knots[-1] + 1)
    columns = [np.interp(rows, knots, column) for column in fractions.T]
    return np.interp(rows, knots, times), np.column_stack(columns)


def decompose(fractions: Array) -> tuple[Array, Array]:
    """Choose base gases among the rows of `fractions`, and give each row's shares of them.

    The shares reproduce the mass fractions, and so the ideal gas. They reproduce the changes of
    mole fraction and their products too, which carry real mixing to second order.
    """
    varying = np.ptp(fractions, axis=0) > 0
    change = (fractions - fractions[0])[:, varying]
    products = (change[:, :, None] * change[:, None, :]).reshape(len(change), -1)
    mass = _by_mass(fractions)
    features = np.hstack([mass - mass[0], change, _PRODUCT_WEIGHT * products])
    chosen, left = [0], features.copy()
    while (misfit := np.linalg.norm(left, axis=1)).max() > _TOLERANCE:
        chosen.append(int(misfit.argmax()))
        direction = left[chosen[-1]] / misfit.max()
        left -= np.outer(left @ direction, direction)
    others = features @ np.linalg.pinv(features[chosen[1:]])
    return fractions[chosen], np.column_stack([1 - others.sum(axis=1), others])
