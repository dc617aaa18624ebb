"""Opens a saved front, and checks it against its own problem."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from workbench.api.checking import check
from workbench.api.kinds import class_of
from workbench.core.errors import InputError
from workbench.results import storage
from workbench.results.front import Front


def load_front(path: str | PathLike[str]) -> Front:
    """Read what `Front.save` wrote. The file is plain data: nothing in it is ever executed.

    Parameters
    ----------
    path
        A front saved by this release or an earlier one.

    Returns
    -------
    Front
        With its problem, plans, proofs and trace. `solve(..., resume=front)` carries on from it.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged, or holds a plan that breaks its problem's rules.
    """
    try:
        document = json.loads(Path(path).expanduser().read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a saved front, or is cut short: {error}") from None
    try:
        return front_from_json(document)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def front_from_json(document: Any) -> Front:
    storage.require_format(document)
    try:
        fields, saved = storage.fields_of(document), document["problem"]
        problem = None if saved is None else class_of(saved["kind"])._rebuilt(saved["arguments"])
        front = Front(problem, **fields)
        if any(document[name] != value for name, value in front._stated().items()):
            raise ValueError("its points, routes or status disagree with its ledger")
        if problem is not None:
            problem.rounding = front.rounding  # a reader may have rounded before we saw it
            storage.restore_display(problem, document)
            check(problem, front)
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"the saved front is damaged: {cause}") from None
    return front
