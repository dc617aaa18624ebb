"""The names of public instances."""

import re
from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from workbench import datasets
from workbench.core.errors import InputError
from workbench.problems.base import Problem
from workbench.problems.covering import benchmark as covering
from workbench.problems.inputs import Rounding
from workbench.problems.orienteering import benchmark as orienteering
from workbench.problems.routing import solomon
from workbench.reading.instance import Instance, Ready
from workbench.reading.sources import Dialect, read_source

_SIZES = (25, 50, 100)
#: The sets whose files the workbench solves, and how those files end.
_SETS = {"cvrp": (".vrp", ".txt"), "voptlib": (".txt",), "toptw": (".txt",), "tsplib": (".tsp",)}
_REFUSED_SETS = {"darp": "dial-a-ride", "mdvsp": "vehicle scheduling from several depots"}


def names() -> dict[str, list[str]]:
    """The usual names by family, for pickers. Some need `workbench fetch` before they load."""
    return {
        "routing": [name for size in _SIZES for name in solomon.thesis_names(size)],
        "solomon": [f"{name}.{size}" for size in _SIZES for name in solomon.NAMES],
        "orienteering": orienteering.thesis_names(),
        "covering": covering.thesis_names(),
        **{
            name: [each for each, file in _files(name).items() if "/mdvrp/" not in file]
            for name in _SETS
        },
    }


def lookup(name: str) -> Problem | Instance | Ready | None:
    """The instance of that name, in any letter case, or None if there is no such name."""
    for pattern, build in _PATTERNS.items():
        if match := re.fullmatch(pattern, name, re.IGNORECASE | re.ASCII):
            return build(*match.groups())
    return None


def nearest_names(name: str) -> list[str]:
    known = {each.upper(): each for family in names().values() for each in family}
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


def _two_cost(first: str, family: str, customers: str) -> Problem:
    return solomon.two_cost(first.upper(), family.upper(), _size(customers))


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


def _files(name: str) -> dict[str, str]:
    """The instance files of a set by catalogue name: those we can fetch, and those at hand."""
    files = [source.file for source in datasets.sources()[name]]
    for folder in datasets.folders():
        files += sorted(path.relative_to(folder).as_posix() for path in (folder / name).rglob("*"))
    return {
        f"{name}/{path.stem.removeprefix('bio')}": str(path)
        for path in map(PurePosixPath, files)
        if path.suffix in _SETS[name] and not path.name.startswith(("Y_N_", "."))
    }


def _member(group: str, member: str) -> Instance | Ready | None:
    if what := _REFUSED_SETS.get(group.lower()):
        raise InputError(f"the workbench does not model {what}, the problem of {group}/{member}")
    wanted = f"{group}/{member}".lower()
    for name, file in _files(group.lower()).items():
        if wanted in (name.lower(), file.lower(), file.lower().rsplit(".", 1)[0]):
            found = read_source(datasets.path_of(file), Dialect())
            if isinstance(found, Ready):
                return Ready(found.kind, found.arguments | {"name": name})
            found.name = name
            if "/cmt/" in file:  # its published costs are unrounded, whatever its headers say
                found.convention = Rounding("nearest", 4)
            return found
    return None


_SOLOMON, _FAMILY, _COUNT = "|".join(solomon.NAMES), "|".join(solomon.FAMILIES), r"(\d{1,9})"
_PATTERNS: dict[str, Callable[..., Problem | Instance | Ready | None]] = {
    rf"({_SOLOMON})_({_FAMILY})_{_COUNT}": _two_cost,
    rf"(?:solomon/)?({_SOLOMON})(?:\.{_COUNT})?": _solomon,
    rf"({_SOLOMON}|pr0[1-9]|pr1\d|pr20)_{_COUNT}_{_COUNT}": _orienteering,
    "-".join([f"({'|'.join(covering.POINT_SETS)})", *[_COUNT] * 4]): _covering,
    rf"({'|'.join([*_SETS, *_REFUSED_SETS])})/(.+)": _member,
}
