"""How a table of the thesis is described: its columns, its rows, and where our runs fit in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pandas as pd


class Column(NamedTuple):
    """A printed column and our measure of it. Either may be missing.

    The role says what the verdict makes of it:

    - "answer" must be equal, and closes an instance that has none in print;
    - "figure" must be equal where it is printed;
    - "time" says only whether the instance is closed;
    - "closed" counts the row's closed instances;
    - "shown" is not judged.
    """

    heading: str
    printed: str = ""
    #: The labels of the settings whose runs can supply the measure, best first.
    settings: Sequence[str] = ()
    measure: str = "seconds"
    role: Literal["answer", "figure", "time", "closed", "shown"] = "shown"
    digits: int = 0


class Row(NamedTuple):
    label: str
    printed: Mapping[str, Any]
    instances: Sequence[str]
    #: The instances that the printed means cover, if not all.
    averaged: Sequence[str] = ()
    #: Goes before the name of each measure.
    prefix: str = ""


def seconds(heading: str, printed: str, *settings: str) -> Column:
    return Column(f"{heading} (s)", printed, settings, "seconds", "time", 1)


def closed(heading: str, printed: str, *settings: str) -> Column:
    return Column(f"{heading} closed".strip(), printed, settings, role="closed")


def instance_rows(printed: pd.DataFrame, everything: Iterable[str] = ()) -> list[Row]:
    """A row for each printed instance, and then for the others of `everything`."""
    by_name = {row["instance"]: row for row in printed.to_dict("records")}
    return [
        Row(name, by_name.get(name, {}), [name]) for name in dict.fromkeys([*by_name, *everything])
    ]


class Layout(NamedTuple):
    """One table of the thesis."""

    title: str
    columns: Sequence[Column]
    notes: Sequence[str] = ()
    #: Makes the rows from the printed table.
    rows: Callable[[pd.DataFrame], Iterable[Row]] = instance_rows
