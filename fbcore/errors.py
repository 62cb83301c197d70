"""The two ways in which a run can fail."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The problem as posed cannot be run. The message names the cause and the remedy."""


class SolverError(RuntimeError):
    """A solver could not reach a converged, finite result."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Make the errors of the block name `subject`, such as a case file or a model's label."""
    try:
        yield
    except (InputError, SolverError) as error:
        if str(error).startswith(subject):
            raise
        kind = InputError if isinstance(error, InputError) else SolverError
        raise kind(f"{subject}: {error}") from error
