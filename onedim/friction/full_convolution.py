"""The convolution over the whole history: exact, and ever dearer as the run goes on."""

from collections.abc import Callable

import numpy as np

from fbcore.arrays import Array, Mask
from fbcore.errors import InputError
from onedim.friction.base import OLD_VELOCITY, VELOCITY, VISCOUS, Nodes

MAX_VALUES = 50_000_000


class FullConvolution:
    """A `Stepper`. Each group is some nodes and their ∫₀ᵗ W dt, at the initial viscosity."""

    def __init__(
        self, nodes: Nodes, groups: list[tuple[Mask, Callable[[Array], Array]]], lagged: bool
    ) -> None:
        self._groups, self._lagged = groups, lagged
        self._count = 0
        self._times = np.zeros(257)
        self._accelerations = np.zeros((256, nodes.velocity.size))
        self._carried, self._response, self._convolved = np.zeros((3, nodes.velocity.size))
        self._prepared_for = 0.0

    def prepare(self, step: float, rows: Array) -> tuple[Array, Array]:
        if step != self._prepared_for:
            ages = self._times[self._count] + step - self._times[: self._count + 1]
            for members, integral in self._groups:
                areas = integral(ages)
                past = -np.diff(areas) @ self._accelerations[: self._count]
                self._carried[members], self._response[members] = past[members], areas[-1] / step
            self._prepared_for = step
        scale = 4 * rows[VISCOUS]
        if self._lagged:
            return scale * self._convolved, np.zeros_like(scale)
        return scale * (self._carried - self._response * rows[OLD_VELOCITY]), scale * self._response

    def commit(self, step: float, rows: Array) -> None:
        change = rows[VELOCITY] - rows[OLD_VELOCITY]
        self._convolved = self._carried + self._response * change
        if self._count == len(self._accelerations):
            if self._accelerations.size > MAX_VALUES:
                raise InputError(
                    f"the full convolution would keep more than {MAX_VALUES:,} velocities. "
                    "Use convolution: exponential, or a shorter run."
                )
            self._times = np.pad(self._times, (0, self._count))
            self._accelerations = np.pad(self._accelerations, ((0, self._count), (0, 0)))
        self._accelerations[self._count] = change / step
        self._times[self._count + 1] = self._times[self._count] + step
        self._count += 1
        self._prepared_for = 0.0
