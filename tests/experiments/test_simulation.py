import pytest

import workbench as wb
from workbench.experiments.simulation import simulated_speed_up


def test_a_zone_waits_for_its_neighbours_and_a_corner_for_the_zones():
    steps = [
        {"weight": 1.0, "duration": 2},
        {"weight": 0.0, "duration": 3},
        {"weight": 0.5, "duration": 1},  # from 3 to 4
        {"weight": 1.0, "duration": 1},  # from 2 to 3
        {"weight": 0.5, "duration": 2},  # from 4 to 6
        *({"weight": 1.0, "duration": 2, "epsilon2": limit} for limit in (5, 6, 7)),
        {"weight": 0.0, "duration": 1, "technique": "heuristic"},
    ]
    trace = wb.Trace({"step": "bound"} | step for step in steps).to_frame()
    speed_ups = [simulated_speed_up(trace, workers) for workers in (1, 2, 64)]
    assert speed_ups == pytest.approx([1, 16 / 10, 16 / 8])
