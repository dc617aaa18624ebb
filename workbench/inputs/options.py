"""The options of a method, checked against their annotations."""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from difflib import get_close_matches
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Self, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from workbench.core.errors import InputError

Built = TypeVar("Built")
#: The keyword arguments of a problem's class, still to be checked by it.
Arguments = dict[str, Any]
_LARGEST = 2**63 - 1  # that a kernel can take


def ranged(default: Any, least: float = 0, most: float = math.inf) -> Any:
    """The default of a number, with its limits. Without them a number is 0 or more."""
    return field(default=default, metadata={"least": least, "most": most})


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def require_known(noun: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"unknown {noun} {name!r}; {suggestion(name, known)}")


def called_with(
    function: Callable[..., Built], noun: str, keywords: Mapping[str, object], *first: object
) -> Built:
    """Call it with keywords that come from the user, who is told of any unknown or missing."""
    parameters = list(inspect.signature(function).parameters.values())[len(first) :]
    named = [each for each in parameters if each.kind is not each.VAR_KEYWORD]
    if named == parameters:
        require_known(noun, keywords, [each.name for each in named])
    for each in named:
        if each.default is each.empty and each.name not in keywords:
            raise InputError(f"the {noun} {each.name!r} is missing")
    return function(*first, **keywords)


def suggestion(name: str, known: Collection[str]) -> str:
    near = get_close_matches(name, known, 1)
    return f"did you mean {near[0]}?" if near else f"known: {', '.join(known) or 'none'}"


@dataclass(frozen=True)
class Options:
    """The base of a frozen dataclass whose fields all have defaults that JSON can hold.

    Fields of type `bool`, `int`, `float`, `str` or `Literal[...]`, each also with `| None`, are
    checked here. A subclass checks any other in its own `__post_init__`, after calling this one.
    A field called `solver` is checked to name a solver that is installed.
    """

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        require_known("option", given, [each.name for each in fields(cls)])
        return cls(**given)

    def as_plain(self) -> dict[str, object]:
        """As `Front.settings` shows them."""
        return asdict(self)

    def __post_init__(self) -> None:
        kinds = _annotations(type(self))
        for each in fields(self):
            value = _checked(each.name, getattr(self, each.name), kinds[each.name], **each.metadata)
            object.__setattr__(self, each.name, value)


_annotations: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def _checked(name: str, value: Any, kind: Any, least: float = 0, most: float = math.inf) -> Any:
    if get_origin(kind) in (Union, UnionType):
        kind, *others = get_args(kind)
        if value is None and NoneType in others:
            return None
        if others != [NoneType]:
            return value
    is_flag = isinstance(value, bool | np.bool_)
    if get_origin(kind) is Literal:
        require_choice(name, value, get_args(kind))
    elif kind is str and not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r}")
    elif kind is bool:
        if not is_flag:
            raise InputError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    elif kind in (int, float):
        is_number = isinstance(value, Integral if kind is int else Real) and not is_flag
        if not is_number or not least <= value <= min(most, _LARGEST):
            span = f"{least:g} or more" if most == math.inf else f"from {least:g} to {most:g}"
            raise InputError(
                f"{name} must be a {'whole ' * (kind is int)}number, {span}, not {value!r}"
            )
        return kind(value)
    return value
