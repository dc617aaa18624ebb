"""Cached machine code is never stale, and a bad cache costs only a compilation.

The tests run tiny kernels in a package that holds nothing else but the files that compile them.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import workbench
from workbench.core import kernel_cache

PACKAGE = Path(workbench.__file__).parent
FILES = {
    "__init__.py": "",
    "low/__init__.py": "",
    "low/constants.py": "STEP = 100",
    "low/helpers.py": "from workbench.core.jit import helper\n"
    "from . import (  # (relative)\n    constants,\n)\n"
    "@helper\ndef raised(x): return x + constants.STEP",
    "low/pair.py": "from collections import namedtuple\nPair = namedtuple('Pair', 'one two')",
    "high.py": "from workbench.core.jit import kernel\nfrom workbench.low.helpers import raised\n"
    "@kernel\ndef first(pair): return raised(pair.one)",
}
CALL = """
from workbench.high import first
from workbench.low.pair import Pair
print(first(Pair(one=1, two=2)), "loaded" if first.stats.cache_hits else "compiled")
"""


class Copy:
    def __init__(self, root):
        self.root, self.package, self.cache = root, root / "workbench", root / "cache"
        for folder in ("core", "low"):
            (self.package / folder).mkdir(parents=True)
        for name in ("__init__", "arrays", "jit", "kernel_cache"):
            shutil.copy(PACKAGE / "core" / f"{name}.py", self.package / "core")
        for name, text in FILES.items():
            (self.package / name).write_text(text)

    def edit(self, name, old, new):
        (self.package / name).write_text(FILES[name].replace(old, new))

    def run(self, program=CALL):
        (self.root / "program.py").write_text(program)
        done = subprocess.run(
            [sys.executable, "-B", str(self.root / "program.py")],
            env=os.environ | {"NUMBA_CACHE_DIR": str(self.cache)},
            capture_output=True,
            text=True,
        )
        return (done.stdout + done.stderr).strip()


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_an_edit_compiles_what_depends_on_it_and_nothing_else(copy):
    assert copy.run() == "101 compiled"
    (copy.package / "low/other.py").write_text("STEP = 5")
    assert copy.run() == "101 loaded"
    copy.edit("low/constants.py", "100", "200")
    assert copy.run() == "201 compiled"
    copy.edit("low/pair.py", "one two", "two one")
    assert copy.run() == "201 compiled"


def test_an_edit_in_a_running_session_does_not_spoil_the_next(copy):
    edit = (
        "import pathlib, time, workbench.core, workbench.low.constants as old\n"
        "time.sleep(0.05)\npathlib.Path(old.__file__).write_text('STEP = 200')"
    )
    assert copy.run(edit + CALL) == "101 compiled"
    assert copy.run() == "201 compiled"


def test_damaged_files_are_replaced(copy):
    copy.run()
    (index,), (code,) = copy.cache.rglob("*.nbi"), copy.cache.rglob("*.nbc")
    data = code.read_bytes()
    code.write_bytes(data[:200] + bytes(400) + data[600:])
    assert copy.run() == "101 compiled"
    index.write_bytes(index.read_bytes()[:40])
    assert copy.run() == "101 compiled"
    assert copy.run() == "101 loaded"


def test_processes_that_save_at_once_never_leave_one_the_code_of_the_other(copy):
    """The race, played out: the index is that of the floats, and the code that of the integers."""
    of_floats = CALL.replace("one=1, two=2", "one=1.5, two=2.5")
    assert copy.run() == "101 compiled"
    (code,) = copy.cache.rglob("*.nbc")
    for_integers = code.read_bytes()
    shutil.rmtree(copy.cache)
    assert copy.run(of_floats) == "101.5 compiled"
    code.write_bytes(for_integers)
    assert copy.run(of_floats) == "101.5 compiled"


def test_files_that_cannot_be_read_or_replaced_cost_a_compilation(copy):
    copy.run()
    (index,) = copy.cache.rglob("*.nbi")
    index.unlink()
    index.mkdir()  # unlike a permission, this stops root too
    assert copy.run() == "101 compiled"


def test_without_its_folder_the_cache_is_still_never_stale(copy):
    copy.cache.write_text("not a folder")
    assert copy.run() == "101 compiled"
    copy.edit("low/constants.py", "100", "200")
    assert copy.run() == "201 compiled"


def test_kernels_run_where_nothing_can_be_written(copy):
    refuse = "import os, numba\ndef refuse(*_, **__): raise PermissionError\nos.makedirs = refuse"
    assert copy.run(refuse + CALL) == "101 compiled"


def test_a_users_own_kernel_follows_the_users_own_files(copy):
    program = (
        "from workbench.core.jit import kernel\nfrom mine import STEP\n"
        "@kernel\ndef step(): return STEP\nprint(step())"
    )
    for step in ("1", "2"):
        (copy.root / "mine.py").write_text(f"STEP = {step}")
        assert copy.run(program) == step


def test_a_numba_without_the_private_option_is_named(copy):
    remove = (
        "from numba.core.cpu import CPUTargetOptions as options\n"
        "del next(each for each in options.__mro__ if '_nrt' in vars(each))._nrt"
    )
    assert "lacks the option _nrt" in copy.run(remove + CALL).splitlines()[-1]


def test_the_labeling_depends_on_its_tuples_and_not_on_the_methods():
    sources = kernel_cache._sources(PACKAGE / "labeling/ng_labeling.py")
    assert {PACKAGE / "labeling/workspace.py", PACKAGE / "core/jit.py"} <= set(sources)
    assert {each.parent.name for each in sources} == {"labeling", "core"}
