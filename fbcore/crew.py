"""Threads that share many short rounds of work, without going to sleep between them.

Waking a thread can take as long as a whole step of a pipeline. So helpers stay inside compiled
code, where they poll a board for the next round, and leave only when none has come for a while.
"""

import ctypes
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from fbcore.jit import call_at, kernel, subroutine

# One row for each member's queue of items, and a last one for the crew. Member 0 leads.
Board = NDArray[np.int64]
_NEXT, _FIRST, _STOP = range(3)
_FINISHED, _COUNT, _GIVE_WAY = range(3)
_COLUMNS = 16  # so that no two rows share a cache line
_PATIENCE = 2000  # polls, each a system call: about a millisecond


def make_board(items: int, members: int) -> Board:
    board = np.zeros((members + 1, _COLUMNS), np.int64)
    edges = np.arange(members + 1) * items // members
    board[:-1, _FIRST], board[:-1, _STOP], board[:-1, _NEXT] = edges[:-1], edges[1:], edges[1:]
    # Polling gives way to other threads, or a busy machine would keep the working one waiting.
    if sys.platform == "win32":
        give_way = ctypes.windll.kernel32.SwitchToThread
    else:
        give_way = ctypes.CDLL(None).sched_yield
    board[-1, [_COUNT, _GIVE_WAY]] = items, ctypes.cast(give_way, ctypes.c_void_p).value or 0
    return board


class Crew:
    """`members` are calls of one kernel, which takes items by `first_item` and `next_item`."""

    def __init__(self, board: Board, members: Sequence[Callable[[], None]]) -> None:
        self._board = board
        self._lead, *self._helpers = members
        self._pool = ThreadPoolExecutor(len(members))
        self._running: list[Future[None] | None] = [None] * len(self._helpers)

    def do_round(self) -> None:
        # The helpers start at once, while the leader is still handing over its arguments.
        _open_round(self._board)
        for k, running in enumerate(self._running):
            if running is None or running.done():
                self._running[k] = self._pool.submit(self._helpers[k])
        self._lead()


def _atomic(operation: str) -> Callable[[Board, int, int, int], int]:
    """Apply `operation` with a value to board[row, column], and return what was there."""

    def apply(typing: Any, board: Any, row: Any, column: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            array = context.make_array(board)(context, builder, arguments[0])
            place = cgutils.get_item_pointer(context, builder, board, array, arguments[1:3])
            return builder.atomic_rmw(operation, place, arguments[3], "seq_cst")

        return types.int64(board, types.intp, types.intp, types.int64), emit

    compiled: Callable[[Board, int, int, int], int] = intrinsic(apply)
    return compiled


_add, _swap = _atomic("add"), _atomic("xchg")


@kernel
def _open_round(board: Board) -> None:
    members = board.shape[0] - 1
    _swap(board, members, _FINISHED, 0)
    for queue in range(members - 1, -1, -1):
        _swap(board, queue, _NEXT, board[queue, _FIRST])


@subroutine
def next_item(board: Board, member: int) -> int:
    """Report an item done and take another. At −1 the round is over, or a helper is to leave."""
    _add(board, board.shape[0] - 1, _FINISHED, 1)
    return first_item(board, member)


@subroutine
def first_item(board: Board, member: int) -> int:
    """From the member's own queue, whose items its cache holds, and then from the others."""
    members, polls = board.shape[0] - 1, 0
    while member == 0 or polls < _PATIENCE:
        for k in range(members):
            queue = (member + k) % members
            item = _add(board, queue, _NEXT, 1)
            if item < board[queue, _STOP]:
                return item
        if member == 0 and _add(board, members, _FINISHED, 0) == board[members, _COUNT]:
            break
        call_at(board[members, _GIVE_WAY], ())
        polls += 1
    return -1
