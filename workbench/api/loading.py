"""A problem from a catalogue name."""

from workbench.api.catalogue import lookup, nearest_names
from workbench.core.errors import InputError
from workbench.problems.base import Problem


def load(source: str) -> Problem:
    """The instance with this catalogue name, such as "R107_C1_25" or "R101.25"."""
    if problem := lookup(str(source)):
        return problem
    nearest = ", ".join(nearest_names(str(source)))
    hint = (
        f"The nearest names are {nearest}" if nearest else "Names look like R107_C1_25 or R101.25"
    )
    raise InputError(f"{str(source)!r} is neither a file nor a known instance. {hint}.")
