"""The ways a call can end early."""


class InputError(ValueError):
    """The data or an argument is wrong. The message names the cause."""


class SolverError(RuntimeError):
    """An LP or MIP solver gave no usable answer. It never means that a problem is infeasible."""


class Stopped(Exception):
    """Unwinds a run whose deadline has passed. The caller gets a partial result instead."""


class CheckError(ValueError):
    """A solution breaks a rule of its problem, or does not cost what it claims."""
