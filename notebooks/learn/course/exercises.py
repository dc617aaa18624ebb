"""Exercises that mark themselves. They bring their own data, so no experiment can upset them."""

import copy
import math
import reprlib
import traceback
from collections.abc import Callable, Iterator, Mapping, MappingView, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from html import escape
from numbers import Real
from typing import Any, Literal

import numpy as np

_LOOKS = {
    "open": ("Not answered yet.", "#8C8C8C"),
    "wrong": ("Not yet.", "#E69F00"),
    "right": ("Correct.", "#009E73"),
}
_brief = reprlib.Repr()
_brief.maxlist = _brief.maxtuple = _brief.maxset = _brief.maxdict = 12
_brief.maxother = 60


class Hint(Exception):
    """What to tell a student whose answer is wrong."""


class Unanswered(Exception):
    """The answer is still the `...` of the lesson."""


@dataclass(frozen=True, repr=False)
class Verdict:
    state: Literal["open", "wrong", "right"]
    message: str

    def __bool__(self) -> bool:
        return self.state == "right"

    def __repr__(self) -> str:
        return f"{_LOOKS[self.state][0]} {self.message}"

    def _repr_html_(self) -> str:
        heading, colour = _LOOKS[self.state]
        parts = escape(self.message).split("`")
        text = "".join(f"<code>{part}</code>" if k % 2 else part for k, part in enumerate(parts))
        look = f"border-left:4px solid {colour};padding:4px 10px;line-height:1.5"
        return f'<div style="{look}"><b>{heading}</b> {text}</div>'


# It returns what a right answer teaches, and raises `Hint` at a wrong one.
Exercise = Callable[[Any], str]


def checker(*exercises: Exercise) -> Callable[[int, object], Verdict]:
    """The `check` of a lesson."""

    def check(number: int, answer: object) -> Verdict:
        """Mark your `answer` to the exercise of this `number`."""
        if number not in range(1, len(exercises) + 1):
            return Verdict("wrong", f"This lesson has the exercises 1 to {len(exercises)}.")
        try:
            if answer is ...:
                raise Unanswered
            return Verdict("right", exercises[int(number) - 1](answer))
        except Unanswered:
            return Verdict("open", "Replace the `...` with your answer, and run the cell again.")
        except Hint as hint:
            return Verdict("wrong", str(hint))

    return check


def call(function: Any, *arguments: object) -> Any:
    """Run a student's function on copies of the arguments. Whatever goes wrong becomes a hint."""
    if not callable(function):
        raise Hint("Give `check` the function itself: its name, with no brackets after it.")
    shown = shown_call(function, arguments)
    with errors_as_hints(shown, function):
        result = function(*(copy.deepcopy(a) if _is_plain(a) else a for a in arguments))
        result = list(result) if isinstance(result, Iterator | MappingView | range) else result
    if result is ...:
        raise Unanswered
    if result is None:
        raise Hint(f"{shown} gave nothing back. Is a `return` missing?")
    return result


@contextmanager
def errors_as_hints(doing: str, function: Any) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise Hint(f"{doing} was interrupted. Has it a loop that never ends?") from None
    except (Exception, SystemExit) as error:
        raise Hint(f"{doing} stopped with {_explained(error, function)}.") from None


def shown_call(function: Any, arguments: Sequence[object]) -> str:
    name = getattr(function, "__name__", "your function")
    return f"`{name}({', '.join(map(brief, arguments))})`"


def brief(value: object) -> str:
    return _brief.repr(_plain(value))


def _is_plain(value: object) -> bool:
    return isinstance(value, list | tuple | dict | set | np.ndarray)


def _plain(value: Any) -> Any:
    """Without NumPy's types and the noise of floating point."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {_plain(key): _plain(each) for key, each in value.items()}
    if type(value) in (list, tuple, set):
        return type(value)(map(_plain, value))
    return round(value, 6) if isinstance(value, float) else value


def _explained(error: BaseException, function: Any) -> str:
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    lines = [f.line for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    where = f", at `{lines[-1]}`" if lines and lines[-1] else ""
    return f"`{type(error).__name__}: {error}`{where}"


def same(given: Any, right: Any, within: float = 1e-5) -> bool:
    """Equal, up to rounding and the kind of container. A set stands for "in any order"."""
    given = _plain(given)
    if isinstance(right, bool):
        return isinstance(given, bool) and given == right
    if isinstance(right, Real):
        is_number = isinstance(given, Real) and not isinstance(given, bool)
        return is_number and math.isclose(given, right, abs_tol=within)
    if isinstance(right, str):
        return isinstance(given, str) and given == right
    if isinstance(right, dict):
        is_alike = isinstance(given, dict) and given.keys() == right.keys()
        return is_alike and all(same(given[key], right[key], within) for key in right)
    if not isinstance(given, list | tuple | set) or len(given) != len(right):
        return False
    if isinstance(right, set):
        return all(any(same(one, each, within) for one in given) for each in right)
    return all(same(one, each, within) for one, each in zip(given, right, strict=True))


@dataclass(frozen=True)
class Case:
    """A call that is small enough to redo by hand, with the wrong results that are common."""

    arguments: tuple[Any, ...]
    right: Any
    hint: str
    mistakes: Sequence[tuple[Any, str]] = ()


def function(*cases: Case, moral: str) -> Exercise:
    """Write a function that gets these cases right."""

    def mark(answer: Any) -> str:
        for case in cases:
            if not same(given := call(answer, *case.arguments), case.right):
                hint = next((h for wrong, h in case.mistakes if same(given, wrong)), case.hint)
                raise Hint(f"{shown_call(answer, case.arguments)} gave `{brief(given)}`. {hint}")
        return moral

    return mark


def number(right: float, hint: str, mistakes: Mapping[float, str], moral: str) -> Exercise:
    """Work out a number, to two decimals."""

    def mark(answer: Any) -> str:
        if not isinstance(answer, Real):
            raise Hint("The answer is a single number, such as `12.5`.")
        if not same(answer, right, 0.006):
            known = (text for wrong, text in mistakes.items() if same(answer, wrong, 0.006))
            raise Hint(next(known, hint))
        return moral

    return mark


def choice(right: str, **replies: str) -> Exercise:
    """Pick a letter. Each has its own reply."""

    def mark(answer: Any) -> str:
        letter = answer.strip(" ().").lower() if isinstance(answer, str) else None
        if letter not in replies:
            letters = ", ".join(f'`"{each}"`' for each in replies)
            raise Hint(f"The answer is one of {letters}, with the quotation marks.")
        if letter != right:
            raise Hint(replies[letter])
        return replies[letter]

    return mark
