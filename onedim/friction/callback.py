"""Friction models written in Python, called back from inside a compiled time loop."""

import ctypes
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from fbcore.arrays import Array
from fbcore.errors import SolverError
from fbcore.jit import call_at, kernel
from onedim.friction.base import COMMIT, OFFSET, SLOPE, Friction, Nodes, make_wall

_Callback = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_double)
# Entries of the hook's state.
_ADDRESS, _UNANSWERED = range(2)


class Stepper(Protocol):
    """`rows` is the solver's own `Wall.rows`: read it, and copy what has to last."""

    def prepare(self, step: float, rows: Array, /) -> tuple[ArrayLike, ArrayLike]:
        """(offset, slope) of the shear at the end of `step`. It may be asked more than once."""

    def commit(self, step: float, rows: Array, /) -> None: ...


@kernel
def _call_python(stage: int, step: float, rows: Array, state: Array) -> None:
    if state[0, _UNANSWERED] == 0.0:
        state[0, _UNANSWERED] = 1.0
        call_at(int(state[0, _ADDRESS]), (stage, step))
    if state[0, _UNANSWERED] != 0.0:
        # An exception cannot cross compiled code. NaN stops the solver, which then calls `check`.
        for i in range(rows.shape[1]):
            rows[OFFSET, i] = np.nan


@dataclass(frozen=True)
class _CalledBack(Friction):
    callback: object  # held so that its address stays valid
    errors: list[BaseException]

    def check(self) -> None:
        if self.errors:
            raise self.errors[0]
        if self.wall.state[0, _UNANSWERED]:
            raise SolverError("the friction model was interrupted in the middle of a step.")


def called_back(nodes: Nodes, stepper: Stepper, *, total: bool = False) -> Friction:
    """Friction whose unsteady part, or with `total` all of it, comes from `stepper`."""
    wall = make_wall(nodes, _call_python, np.zeros((1, 2)))
    rows, errors = wall.rows, list[BaseException]()

    def answer(stage: int, step: float) -> None:
        try:
            if stage == COMMIT:
                stepper.commit(step, rows)
            elif total:
                rows[OFFSET], rows[SLOPE] = stepper.prepare(step, rows)
            else:
                offset, slope = stepper.prepare(step, rows)
                rows[OFFSET] += offset
                rows[SLOPE] += slope
            wall.state[0, _UNANSWERED] = 0.0
        except BaseException as error:
            errors.append(error)

    callback = _Callback(answer)
    wall.state[0, _ADDRESS] = ctypes.cast(callback, ctypes.c_void_p).value
    return _CalledBack(wall, callback, errors)
