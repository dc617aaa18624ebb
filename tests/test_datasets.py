"""Looking data sets up, and fetching them from a server on loopback."""

import hashlib
import os
import re
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

import workbench as wb
from tests.reading.samples import EXPLICIT, VRPLIB
from workbench import cli, datasets

FILES = {"one.vrp": VRPLIB, "two.vrp": EXPLICIT}


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Serves a set of two files. The user's cache is a temporary folder."""
    served, cache, requests = tmp_path / "served/owner/repo/abc", tmp_path / "cache", []
    served.mkdir(parents=True)
    table = []
    for name, text in FILES.items():
        (served / name).write_bytes(text.encode())
        digest = hashlib.sha256(text.encode()).hexdigest()
        table.append(datasets.Source(f"cvrp/{name}", "owner/repo", "abc", name, digest))

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path.rsplit("/", 1)[1])

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "served")) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setenv("WORKBENCH_MIRROR", f"http://127.0.0.1:{server.server_port}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.setenv(name, "127.0.0.1")
        monkeypatch.setattr(datasets, "_user_cache", lambda: cache)
        monkeypatch.setattr(datasets, "sources", lambda: {"cvrp": table})
        yield SimpleNamespace(served=served, cache=cache, requests=requests)
        server.shutdown()


def test_only_fetch_downloads_and_only_once(host, capsys):
    with pytest.raises(datasets.MissingData, match="workbench fetch cvrp"):
        wb.load("cvrp/one")
    assert cli.main(["fetch"]) == 0
    assert "not fetched" in capsys.readouterr().out
    assert host.requests == []
    assert cli.main(["fetch", "cvrp"]) == cli.main(["fetch", "cvrp"]) == 0
    assert f"cvrp is in {host.cache / 'cvrp'}" in capsys.readouterr().out
    assert host.requests == list(FILES)
    assert wb.load("cvrp/one").capacity == 30


def test_a_damaged_copy_is_fetched_again(host):
    (datasets.fetch("cvrp") / "two.vrp").write_text("half a fi")
    assert (datasets.fetch("cvrp") / "two.vrp").read_text() == EXPLICIT
    assert host.requests == [*FILES, "two.vrp"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(lambda path: path.write_text("other"), "checksum"), (lambda path: path.unlink(), "404")],
)
def test_a_failed_download_leaves_only_sound_files(host, capsys, spoil, cause):
    spoil(host.served / "two.vrp")
    assert cli.main(["fetch", "cvrp"]) == 2
    assert re.search(rf"cannot fetch cvrp/two\.vrp.*{cause}", capsys.readouterr().err)
    assert [path.name for path in (host.cache / "cvrp").iterdir()] == ["one.vrp"]


def archived(host, text):
    """Serves two.vrp only inside an archive."""
    with ZipFile(host.served / "two.zip", "w") as archive:
        archive.writestr("notes.txt", "other")
        archive.writestr("folder/Two.vrp", text)
    table = datasets.sources()["cvrp"]
    table[1] = table[1]._replace(path="two.zip")


def test_a_file_is_taken_from_its_archive_once_and_again_if_damaged(host):
    archived(host, EXPLICIT)
    datasets.fetch("cvrp")
    (datasets.fetch("cvrp") / "two.vrp").write_text("half a fi")
    assert (datasets.fetch("cvrp") / "two.vrp").read_text() == EXPLICIT
    assert host.requests == ["one.vrp", "two.zip", "two.zip"]
    assert sorted(path.name for path in (host.cache / "cvrp").iterdir()) == list(FILES)


@pytest.mark.parametrize(("size", "cause"), [(None, "checksum is wrong"), (50, "not a zip file")])
def test_a_wrong_archive_leaves_nothing(host, size, cause):
    archived(host, "other")
    (host.served / "two.zip").write_bytes((host.served / "two.zip").read_bytes()[:size])
    with pytest.raises(wb.InputError, match=cause):
        datasets.fetch("cvrp")
    assert [path.name for path in (host.cache / "cvrp").iterdir()] == ["one.vrp"]


def test_the_18_small_depot_instances_can_be_fetched():
    assert sum(source.file.startswith("mdvsp/n") for source in datasets.sources()["mdvsp"]) == 18


def test_a_test_that_does_not_ask_sees_no_public_set():
    assert "WORKBENCH_DATA" not in os.environ
    assert not any(any(folder.iterdir()) for folder in datasets.folders())


def test_the_named_folder_comes_before_the_cache(host, tmp_path, monkeypatch):
    datasets.fetch("cvrp")
    (tmp_path / "mine/cvrp").mkdir(parents=True)
    (tmp_path / "mine/cvrp/one.vrp").write_text(VRPLIB.replace(": 30", ": 99"))
    (tmp_path / "mine/cvrp/three.vrp").write_text(VRPLIB)
    monkeypatch.setenv("WORKBENCH_DATA", str(tmp_path / "mine"))
    capacities = [wb.load(f"cvrp/{name}").capacity for name in ("one", "two", "three")]
    assert capacities == [99, None, 30]


def test_an_unknown_set_gets_the_nearest(host):
    with pytest.raises(wb.InputError, match=r"Is it cvrp\?"):
        datasets.fetch("vrp")


def test_the_checksums_are_those_of_the_public_files(data_folder):
    sources = [source for files in datasets.sources().values() for source in files]
    present = [source for source in sources if (data_folder / source.file).exists()]
    assert present
    for source in present:
        assert hashlib.sha256((data_folder / source.file).read_bytes()).hexdigest() == source.sha256
