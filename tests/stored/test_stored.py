"""Files that each release wrote, beside what they held. Never regenerate them.

A stopped front is in tests/results, and runs and a summary are in tests/experiments.
"""

import json
from pathlib import Path

import pytest

import workbench as wb
from workbench import related

HERE = Path(__file__).parent
STORED = {
    f"{contents.parent.name}/{name}.json": held
    for contents in sorted(HERE.glob("*/contents.json"))
    for name, held in json.loads(contents.read_text("utf-8")).items()
}
GENERATED = {
    "depots": lambda: related.DepotScheduling.generate(6, 2),
    "drivers": lambda: related.DriverScheduling.generate(1),
    "rings": lambda: related.RingStar.generate(6),
    "rides": lambda: related.DialARide.generate(3),
    "breaks": lambda: related.TimeDependentRouting.generate(4, vehicles=2),
}


@pytest.mark.parametrize("name", STORED)
def test_a_stored_file_opens_whole(name):
    held = STORED[name]
    if "points" in held:
        front = wb.load_front(HERE / name)
        problem = front.problem
        assert front.complete and front.points.tolist() == held["points"]
        assert [plan.routes for plan in front.solutions] == held["routes"]
        assert len(front.trace) == held["steps"] and wb.check(problem, front)
    else:
        problem = wb.load(HERE / name)
    assert (type(problem).__name__, problem._fingerprint()) == (held["class"], held["fingerprint"])


@pytest.mark.parametrize("kind", GENERATED)
def test_a_seed_gives_the_instance_that_it_gave(kind):
    assert GENERATED[kind]()._fingerprint() == STORED[f"0.1.0/{kind}.json"]["fingerprint"]
