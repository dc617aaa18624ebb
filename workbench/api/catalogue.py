"""The names of public instances."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from workbench import datasets
from workbench.core.errors import InputError
from workbench.inputs.checked import MOST_CUSTOMERS
from workbench.inputs.options import called_with
from workbench.inputs.rounding import Rounding
from workbench.problems.base import Problem
from workbench.problems.covering import benchmark as covering
from workbench.problems.orienteering import benchmark as orienteering
from workbench.problems.routing import awkward, days, solomon
from workbench.reading.instance import Instance, Ready
from workbench.reading.sources import Dialect, read_source
from workbench.related.files import read_related
from workbench.related.table import CLASS_NAMES, class_of

_SIZES = (25, 50, 100)
#: The sets whose files the workbench solves, and how those files end.
_SETS = {"cvrp": (".vrp", ".txt"), "voptlib": (".txt",), "toptw": (".txt",), "tsplib": (".tsp",)}
_SETS |= {"mdvrp": ("",), "hfvrp": (".txt", ".vrp")}
#: The same for the related problems, whose readers take the files as they are.
_RELATED_SETS = {"darp": (".txt",), "mdvsp": (".inp",), "gtfs": (".zip",)}
_NOT_INSTANCES = ("Y_N_", ".", "gschwind_results")


def names() -> dict[str, list[str]]:
    """The usual names by family, for pickers. Some need `workbench fetch` before they load."""
    return {
        "routing": [name for size in _SIZES for name in solomon.thesis_names(size)],
        "solomon": [f"{name}.{size}" for size in _SIZES for name in solomon.NAMES],
        "orienteering": orienteering.thesis_names(),
        "days": [name for stops in (30, 50, 100) for name in days.names(stops)],
        "covering": covering.thesis_names(),
        "fleets": [
            n for stops in (25, 100) for o in days.OF_FLEETS for n in days.of_fleets(stops, o)
        ],
        **{name: list(_files(name)) for name in _SETS},
    }


def lookup(name: str) -> Problem | Instance | Ready | None:
    """The instance of that name, in any letter case, or None if there is no such name."""
    for pattern, build in _PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.IGNORECASE | re.ASCII):
            return build(*match.groups())
    return None


def with_second_depot(source: object, second_depot: str) -> str:
    """The name of a two-cost instance with that depot for its second cost."""
    if second_depot not in ("first", "own"):
        raise InputError(f"second_depot must be 'first' or 'own', not {second_depot!r}")
    name = source.strip() if isinstance(source, str) else ""
    if not re.fullmatch(_TWO_COST, name, re.IGNORECASE | re.ASCII) or Path(name).is_file():
        raise InputError("second_depot applies only to catalogue names such as R107_C1_25")
    return name + solomon.OWN_DEPOT if second_depot == "own" else name


def lookup_related(name: str, options: Mapping[str, Any]) -> Problem | None:
    """The same for a related problem: a public file such as "darp/a2-16", or "<kind>/..."."""
    group, _, member = name.lower().partition("/")
    found = None
    if group in _RELATED_SETS and (listed := _listed(group, member)):
        name, file = listed
        found = read_related(datasets.path_of(file), options)
        if found is None:
            raise InputError(f"{datasets.path_of(file)} is not the file that its name promises")
        found.name = name
    elif group in CLASS_NAMES:
        kind = class_of(group)
        found = called_with(kind._named, "option", options, member)
        if found is None:
            known = ", ".join(f"{group}/{each}" for each in kind._examples)
            hint = f" Its names look like {known}." if known else ""
            raise InputError(f"{name[:300]!r} is neither a file nor a {kind.__name__}.{hint}")
    return found


def nearest_names(name: str) -> list[str]:
    families = [*names().values(), *map(_files, _RELATED_SETS)]
    known = {each.upper(): each for family in families for each in family}
    known |= {key.split("/")[1]: each for key, each in known.items() if "/" in key}
    near = get_close_matches(name.upper()[:100], known, 6, cutoff=0.55)
    return list(dict.fromkeys(known[each] for each in near))[:3]


def _size(text: str, most: int = 100, what: str = "customers", least: int = 1) -> int:
    if not least <= int(text) <= most:
        raise InputError(f"this instance has {least} to {most} {what}, not {text}")
    return int(text)


def _read(path: Path) -> Instance:
    found = read_source(path, Dialect())
    if not isinstance(found, Instance):
        raise InputError(f"{path} is not the file that its name promises")
    return found


def _two_cost(first: str, family: str, customers: str, own_depot: str | None) -> Problem:
    return solomon.two_cost(first.upper(), family.upper(), _size(customers), bool(own_depot))


def _solomon(file: str, customers: str | None = None) -> Instance:
    instance = _read(solomon.packaged_path(file.upper()))
    instance.name += f".{_size(customers)}" if customers else ""
    return instance.select(range(_size(customers or "100") + 1))


def _orienteering(file: str, vehicles: str, customers: str) -> Problem:
    file = file.lower()
    if file.upper() in solomon.NAMES:
        whole = _read(solomon.packaged_path(file.upper()))
        whole.vectors["profit"] = whole.vectors["demand"]
    else:
        whole = _read(datasets.path_of(f"toptw/{file}.txt"))
    fleet, size = _size(vehicles, what="vehicles"), _size(customers, len(whole.ids) - 1)
    part = whole.select(range(size + 1))
    assert part.coordinates is not None
    vectors = (part.vectors[each] for each in ("profit", "ready", "due", "service"))
    return orienteering.thesis_instance(f"{file}_{fleet}_{size}", fleet, part.coordinates, *vectors)


def _covering(points: str, mandatory: str, facilities: str, customers: str, stops: str) -> Problem:
    file = covering.POINT_SETS[points.upper()]
    most = int(file[-3:])
    sites = _size(facilities, most - 1, "facilities", least=2)
    sizes = (
        _size(mandatory, sites - 1, "mandatory facilities"),
        sites,
        _size(customers, most - sites),
        _size(stops, most, "stops a route"),
    )
    coordinates = _read(datasets.path_of(f"tsplib/{file}.tsp")).coordinates
    assert coordinates is not None
    name = "-".join(map(str, (points.upper(), *sizes)))
    return covering.thesis_instance(name, coordinates, *sizes)


def _day(windows: str, stops: str, per_route: str, second: str, seed: str) -> Problem:
    sizes = _size(stops, MOST_CUSTOMERS, "stops"), _size(per_route, MOST_CUSTOMERS, "stops a route")
    return days.day(windows.lower(), *sizes, second.lower(), int(seed))


def _awkward(kind: str, seed: str) -> Problem:
    return awkward.awkward(kind.lower(), int(seed))


def _files(name: str) -> dict[str, str]:
    """The instance files of a set by catalogue name: those we can fetch, and those at hand."""
    files = [source.file for source in datasets.sources().get(name, ())]
    for folder in datasets.folders():
        files += sorted(path.relative_to(folder).as_posix() for path in (folder / name).rglob("*"))
    listed = {file.lower() for file in files}
    files += [
        str(PurePosixPath(file).with_name(path.name))
        for file, path in datasets.packaged().items()
        if file.startswith(f"{name}/") and file not in listed
    ]
    return {
        f"{name}/{path.stem.removeprefix('bio').removesuffix('_gtfs')}": str(path)
        for path in map(PurePosixPath, files)
        if path.suffix in (_SETS | _RELATED_SETS)[name] and not path.name.startswith(_NOT_INSTANCES)
    }


def _member(group: str, member: str) -> Instance | Ready | None:
    if not (listed := _listed(group, member)):
        return None
    name, file = listed
    found = read_source(datasets.path_of(file), Dialect())
    if isinstance(found, Ready):
        return Ready(found.kind, found.arguments | {"name": name})
    found.name = name
    if "/cmt/" in file:  # its published costs are unrounded, whatever its headers say
        found.convention = Rounding("nearest", 4)
    return found


def _listed(group: str, member: str) -> tuple[str, str] | None:
    """The usual name and the file of a member of a set."""
    wanted = f"{group}/{member}".lower()
    for name, file in _files(group.lower()).items():
        if wanted in (name.lower(), file.lower(), file.lower().rsplit(".", 1)[0]):
            return name, file
    return None


_SOLOMON, _FAMILY, _COUNT = "|".join(solomon.NAMES), "|".join(solomon.FAMILIES), r"(\d{1,9})"
_SECOND = "|".join(days.SECOND + days.OF_FLEETS)
_TWO_COST = rf"({_SOLOMON})_({_FAMILY})_{_COUNT}"
_PATTERNS: dict[str, Callable[..., Problem | Instance | Ready | None]] = {
    rf"{_TWO_COST}({solomon.OWN_DEPOT})?": _two_cost,
    rf"(?:solomon/)?({_SOLOMON})(?:\.{_COUNT})?": _solomon,
    rf"({_SOLOMON}|pr0[1-9]|pr1\d|pr20)_{_COUNT}_{_COUNT}": _orienteering,
    "-".join([f"({'|'.join(covering.POINT_SETS)})", *[_COUNT] * 4]): _covering,
    rf"({'|'.join(days.WINDOWS)})-{_COUNT}-{_COUNT}-({_SECOND})-{_COUNT}": _day,
    rf"({'|'.join(awkward.KINDS)})-{_COUNT}": _awkward,
    r"([ABEFMPX]-n\d+-k\d+|(?:R|C|RC)[12]_2_\d+)": partial(_member, "cvrp"),
    rf"({'|'.join(_SETS)})/(.+)": _member,
}
