"""A suite's rows in one small file, without plans or traces."""

import json
from os import PathLike
from pathlib import Path

import pandas as pd

from workbench.core.errors import InputError
from workbench.core.files import write_atomically
from workbench.experiments.grid import frame_of
from workbench.problems.routing.solomon import with_own_depot

_FORMAT, _VERSION = "routing-workbench summary", 2
_ORIGIN = ["date", "code", "libraries", "machine"]


def write_summary(path: str | PathLike[str], runs: pd.DataFrame, about: dict[str, object]) -> None:
    """JSON with a line for each run. Where and when it was made is an index into `origins`."""
    runs = runs[runs.status != "not run"]
    table = runs.drop(columns=["result", "stored", *_ORIGIN]).dropna(axis=1, how="all")
    origins = runs[_ORIGIN].fillna("")
    table["origin"] = origins.groupby(_ORIGIN, sort=False).ngroup()
    head = {"format": _FORMAT, "version": _VERSION, **about}
    head |= {"origins": origins.drop_duplicates().to_dict("records"), "columns": list(table)}
    lines = [
        json.dumps([_short(value) for value in row], separators=(",", ":"))
        for row in json.loads(table.to_json(orient="values", double_precision=4))
    ]
    fields = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in head.items()]
    fields.append('"rows": [\n' + ",\n".join(lines) + "\n]")
    write_atomically(path, "{\n" + ",\n".join(fields) + "\n}\n")


def read_summary(path: str | PathLike[str]) -> pd.DataFrame:
    """Read the file at `path`, which `workbench bench --summary` wrote.

    Returns rows like those of `run_grid`, all marked `stored` and without a `result`. Raises
    `InputError` if the file cannot be read as a summary.
    """
    try:
        document = json.loads(Path(path).read_bytes())
        if document["format"] != _FORMAT or document["version"] not in (1, _VERSION):
            raise ValueError(f"this release reads {_FORMAT!r}, up to version {_VERSION}")
        rows = [dict(zip(document["columns"], row, strict=True)) for row in document["rows"]]
        if document["version"] == 1:  # its A_B_n are not the thesis's
            rows = [row | {"instance": with_own_depot(str(row["instance"]))} for row in rows]
        origins = [document["origins"][row.pop("origin")] for row in rows]
    except (OSError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"cannot read the summary {path}: {error}") from None
    return frame_of(
        row | origin | {"stored": True} for row, origin in zip(rows, origins, strict=True)
    )


def _short(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value
