"""The two ways in which a run can fail."""


class InputError(ValueError):
    """The problem as posed cannot be run. The message names the cause and the remedy."""


class SolverError(RuntimeError):
    """A solver could not reach a converged, finite result."""
