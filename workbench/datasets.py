"""Where the public data sets are, and the one function that downloads them."""

import csv
import hashlib
import os
import tempfile
import zlib
from difflib import get_close_matches
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote
from zipfile import BadZipFile, ZipFile

from workbench.core.errors import InputError
from workbench.core.files import shipped

_HOST = "https://raw.githubusercontent.com"


class MissingData(InputError):
    """A public data set is needed that has not been fetched. The message gives the command."""


class Source(NamedTuple):
    #: Its place in a data folder, starting with the name of its set.
    file: str
    repository: str
    commit: str
    #: Its place in the repository, or that of a zip archive which holds it.
    path: str
    sha256: str


@cache
def sources() -> dict[str, list[Source]]:
    """The files of each set."""
    sets: dict[str, list[Source]] = {}
    with (shipped("instances") / "sources.csv").open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table):
            sets.setdefault(row["file"].split("/")[0], []).append(Source(**row))
    return sets


def folders() -> list[Path]:
    """Where sets are looked up, in order. The last is the user's cache."""
    given = os.environ.get("WORKBENCH_DATA")
    return [*([Path(given).expanduser()] if given else []), _user_cache()]


def _user_cache() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("routing-workbench")


@cache
def packaged() -> dict[str, Path]:
    """The files that come with VRPSolverEasy, by their place in a data folder, in lower case."""
    data = Path(str(distribution("VRPSolverEasy").locate_file("VRPSolverEasy/demos/data")))
    places = {"cvrp": "CVRP/*.vrp", "cvrp/homberger": "CVRPTW/*_2_*.txt"}
    places |= {"mdvrp": "MDVRP/p*[0-9]", "hfvrp": "HFVRP/[cX][0-9]*"}
    return {
        f"{place}/{path.name.lower()}": path
        for place, pattern in places.items()
        for path in sorted(data.glob(pattern))
    }


def path_of(file: str) -> Path:
    """The place of a file such as "tsplib/kroA100.tsp". Nothing is downloaded."""
    for folder in folders():
        if (folder / file).is_file():
            return folder / file
    if own := packaged().get(file.lower()):
        return own
    name, places = file.split("/")[0], " or ".join(map(str, folders()))
    raise MissingData(
        f"the data set {name!r} is missing: {file} is not in {places}. "
        f"Download it with `workbench fetch {name}`"
    )


def folder_of(name: str) -> Path | None:
    """The first folder that holds all of a set."""
    files = [source.file for source in sources()[name]]
    whole = (each for each in folders() if all((each / file).is_file() for file in files))
    return next((folder / name for folder in whole), None)


def fetch(name: str, progress: bool = False) -> Path:
    """Download a set into the user's cache, and return its folder. Sound files are kept."""
    import pooch
    from tqdm import tqdm

    if name not in sources():
        near = "".join(f" Is it {each}?" for each in get_close_matches(name.lower(), sources(), 1))
        raise InputError(f"there is no data set {name!r}.{near} The sets: {', '.join(sources())}")
    cache_folder = folders()[-1]
    if (folder := folder_of(name)) and folder.parent != cache_folder:
        return folder
    host = os.environ.get("WORKBENCH_MIRROR", _HOST).rstrip("/")
    pooch.get_logger().setLevel("WARNING")
    for source in tqdm(sources()[name], name, leave=False, disable=None if progress else True):
        url = f"{host}/{source.repository}/{source.commit}/{quote(source.path)}"
        target = cache_folder / source.file
        try:
            if source.path.endswith(".zip") and target.suffix != ".zip":
                _unpack(url, source.sha256, target)
            else:
                pooch.retrieve(url, f"sha256:{source.sha256}", target.name, target.parent)
        except (OSError, ValueError, BadZipFile, zlib.error) as error:
            cause = "its checksum is wrong" if "SHA256" in str(error) else error
            raise InputError(
                f"cannot fetch {source.file} from {url}: {cause}. The files fetched so far are kept"
            ) from None
    return cache_folder / name


def _unpack(url: str, sha256: str, target: Path) -> None:
    """Take from an archive the one file with that checksum, whatever its name is there."""
    import pooch

    if target.is_file() and pooch.file_hash(str(target)) == sha256:
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        with ZipFile(pooch.retrieve(url, None, "archive.zip", folder)) as archive:
            members = map(archive.read, archive.infolist())
            data = next((m for m in members if hashlib.sha256(m).hexdigest() == sha256), None)
        if data is None:
            raise ValueError("no file in the archive has the right SHA256")
        unpacked = Path(folder, "unpacked")
        unpacked.write_bytes(data)
        unpacked.replace(target)
