"""The wheel, installed in a clean environment outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import Distribution, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

CHECKOUT = Path(__file__).parents[1]
OFFLINE = """
import sys

def refuse(event, _):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        raise SystemExit("the network was used")

sys.addaudithook(refuse)
"""
# Root writes anywhere, unless it gives up that right.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, done.stderr
    return done


def link_requirements(package, site, seen, extras=()):
    """Lend the new environment what the wheel declares and nothing else, to save downloading it."""
    for needed in map(Requirement, package.requires or []):
        applies = (not needed.marker or needed.marker.evaluate({"extra": e}) for e in ["", *extras])
        if not any(applies) or str(needed) in seen:
            continue
        seen.add(str(needed))
        found = distribution(needed.name)
        assert needed.specifier.contains(found.version, prereleases=True), needed
        for top in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
            if not (site / top).exists():
                (site / top).symlink_to(found.locate_file(top))
        link_requirements(found, site, seen, needed.extras)


def set_writable(folder, is_writable):
    for parent, _, files in os.walk(folder):
        for path in [Path(parent), *(Path(parent, name) for name in files)]:
            if not path.is_symlink():
                mode = path.stat().st_mode
                path.chmod(mode | 0o200 if is_writable else mode & ~0o222)


@pytest.fixture
def installed(tmp_path):
    """A read-only environment that holds the wheel and cannot reach the network."""
    pip, root = [sys.executable, "-m", "pip", "--quiet"], tmp_path / "environment"
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, CHECKOUT, env=plain)
    venv.create(root, symlinks=True)
    wheel = next(tmp_path.glob("*.whl"))
    run(*pip, "--python", root / "bin/python", "install", "--no-deps", wheel, env=plain)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": str(root)}))
    link_requirements(Distribution.at(next(site.glob("routing_workbench-*"))), site, set())
    (site / "offline.py").write_text(OFFLINE)
    (site / "offline.pth").write_text("import offline\n")
    set_writable(root, False)
    yield root
    set_writable(root, True)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="relies on POSIX links and permissions")
def test_the_wheel_works_offline_from_a_read_only_folder(installed, tmp_path):
    prefix = AS_A_USER * (os.geteuid() == 0)
    if prefix and not shutil.which(prefix[0]):
        pytest.skip("a folder is read-only for root only under setpriv")
    home = tmp_path / "home"
    home.mkdir()

    def use(program, *arguments):
        environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
        return run(*prefix, installed / "bin" / program, *arguments, cwd=home, env=environment)

    package = Path(
        use("python", "-c", "import workbench; print(*workbench.__path__)").stdout.strip()
    )
    assert package.is_relative_to(installed)
    with pytest.raises(AssertionError, match="PermissionError"):
        use("python", "-c", f"open({str(package / 'probe')!r}, 'w')")

    first = use("workbench", "front", "R107_C1_25", "--json")
    result = json.loads(first.stdout)
    assert (result["complete"], len(result["points"])) == (True, 44)
    assert "Compiling" in first.stderr

    sample = package / "_shipped/instances/examples/deliveries.csv"
    second = use("workbench", "front", sample, "--plot", "front.png")
    assert "4 points, complete" in second.stdout
    assert "Compiling" not in second.stderr
    assert (home / "front.png").exists()

    assert "voptlib  not fetched" in use("workbench", "fetch").stdout
    use("workbench", "lab", "--copy-only")
    copies = home / "workbench-notebooks"
    for notebook in (CHECKOUT / "notebooks").rglob("*.ipynb"):
        if ".ipynb_checkpoints" not in notebook.parts:
            assert os.access(copies / notebook.relative_to(CHECKOUT / "notebooks"), os.W_OK)
