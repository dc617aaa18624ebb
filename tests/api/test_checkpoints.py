"""A checkpoint is a saved front that a run keeps up to date, and carries on from."""

import json
import subprocess
import sys
import threading
import time

import pytest

import workbench as wb
from tests.stopping import assert_honest
from workbench.api import checkpoints
from workbench.experiments.published import reference_front

SMALL = "R101_C1_8"


def test_a_killed_command_carries_on_with_its_plans_and_proofs(tmp_path):
    name, file = "R208_C1_25", tmp_path / "front.json"
    script = (
        "from workbench import cli; from workbench.api import checkpoints as c;"
        "c._LEAST_PAUSE = c._PAUSE_PER_SAVE = 0; cli.main()"
    )
    command = [sys.executable, "-c", script, "front", name, "--quiet", "--checkpoint", file]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while not (file.exists() and json.loads(file.read_text())["ledger"]["explored"]):
            assert process.poll() is None
            time.sleep(0.05)
        process.kill()
    saved = wb.load_front(file)
    assert saved.reason == "still running"
    assert_honest(saved, reference_front(name))
    front = wb.solve(wb.load(name), checkpoint=file, tolerance=0.05)
    assert set(saved._ledger.explored) <= set(front._ledger.explored)
    assert not any(front._ledger.snapshot().offer(plan) for plan in saved._ledger.plans)
    assert front.seconds > saved.seconds
    assert wb.load_front(file).gap == front.gap <= 0.05


def test_a_finished_checkpoint_leaves_nothing_to_do(tmp_path):
    first = wb.solve(wb.load(SMALL), checkpoint=tmp_path / "front.json", threads=2)
    again = wb.solve(wb.load(SMALL), checkpoint=tmp_path / "front.json")
    assert again.complete
    assert (again.points.tolist(), len(again.trace)) == (first.points.tolist(), len(first.trace))


@pytest.mark.parametrize("kind", ["other", "capacity", "text", "cut"])
def test_any_other_file_is_refused_and_left_as_it_is(tmp_path, kind):
    file = tmp_path / "front.json"
    other = {"other": wb.load("R101_C2_8"), "capacity": wb.load(SMALL, capacity=199)}
    wb.solve(other.get(kind, wb.load(SMALL))).save(file)
    content = {"text": b"notes", "cut": file.read_bytes()[:200]}.get(kind, file.read_bytes())
    file.write_bytes(content)
    with pytest.raises(wb.InputError, match="another problem" if kind in other else "not a saved"):
        wb.solve(wb.load(SMALL), checkpoint=file)
    assert file.read_bytes() == content


@pytest.mark.parametrize(
    ("path", "message"), [("no/front.json", "cannot write"), (".", "not a file"), (3, "the path")]
)
def test_a_wrong_path_is_refused_before_the_run(tmp_path, monkeypatch, path, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(wb.InputError, match=message):
        wb.solve(wb.load(SMALL), checkpoint=path)


def test_a_disk_that_fails_later_costs_a_warning_and_not_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "_LEAST_PAUSE", 0)
    (folder := tmp_path / "here").mkdir()
    stop = threading.Event()

    def lose_the_folder(_):
        if not stop.is_set():
            folder.rename(tmp_path / "gone")
        stop.set()

    with pytest.warns(UserWarning, match="checkpoint is out of date"):
        front = wb.solve(
            wb.load("R208_C1_25"), checkpoint=folder / "f.json", progress=lose_the_folder, stop=stop
        )
    assert front.reason == "stopped on request"
