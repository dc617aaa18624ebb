"""Arc times, and paths with and without breaks."""

import numpy as np
import pytest

import workbench as wb
from tests.related.breaks.networks import exact_path_front, loop, town
from workbench.related import TimeDependentRouting
from workbench.related.breaks import fronts, roads
from workbench.related.breaks.checker import arc_time
from workbench.related.breaks.network import arc_minutes


def test_an_arc_is_driven_at_the_speed_of_each_period_in_turn():
    speeds = [25, 50, 30] + [30] * 13  # periods of 90 minutes
    problem = TimeDependentRouting([(0, 1, 25, speeds)], [1], max_duration=600)
    expected = {0: 60, 30: 60, 60: 45, 89: 31, 90: 30, 150: 30, 165: 40, 180: 50}
    assert {t: problem.paths(0, 1, t)[0].driving for t in expected} == expected
    assert {t: arc_time(problem, problem.arcs[0], t) for t in expected} == expected


@pytest.mark.parametrize("periods", [2, 7, 24])
def test_the_table_agrees_with_the_checker_and_nobody_overtakes(periods):
    problem = town(periods, periods=periods)
    table = arc_minutes(*problem._network[2:]).astype(int)
    assert (np.roll(table, -1, axis=0) + 1 >= table).all()
    for at, arc in list(enumerate(problem.arcs))[::4]:
        assert table[:, at].tolist() == [arc_time(problem, arc, t) for t in range(1440)]


def test_an_arc_may_take_days():
    problem = TimeDependentRouting([(0, 1, 100, (1, 2))], [1], max_duration=600)
    assert problem.paths(0, 1, "00:00") == [(68 * 60, 68 * 60, [0, 1], [])]


def test_labels_never_beat_the_exact_front_and_share_its_earliest_arrival():
    """The points missed are those that the docs report."""
    exact_points = missed = 0
    for seed in range(12):
        problem, start = town(seed), (430, 1380)[seed % 2]
        exact = exact_path_front(problem, 0, 5, start)
        found = [path[:2] for path in problem.paths(0, 5, start)]
        assert found[0] == exact[-1] == problem.paths(0, 5, start, breaks=False)[0][:2]
        assert all(any(rt <= a and td <= b for rt, td in exact) for a, b in found)
        exact_points, missed = exact_points + len(exact), missed + len(set(exact) - set(found))
    assert (missed, exact_points) == (9, 60)


def test_a_path_says_where_and_when_it_rests():
    fastest, *_, calmest = loop().paths("depot", "shop", "08:00")
    assert fastest == (79, 79, ["depot", "junction", "shop"], [])
    assert calmest == (60, 150, ["depot", "junction", "shop"], [("junction", 510, 600)])


def test_paths_to_nowhere():
    problem = loop(arcs=loop().arcs[:2])
    assert problem.paths("shop", "depot", 0) == []
    assert problem.paths("shop", "shop", 0) == [(0, 0, ["shop"], [])]
    with pytest.raises(wb.InputError, match="destination: there is no node 'mill'"):
        problem.paths("shop", "mill", 0)


def test_small_caches_change_nothing(monkeypatch):
    options = {"starts": 2, "rounds": 1}
    roomy = wb.solve(town(3), **options)
    monkeypatch.setattr(roads, "_CACHE_BYTES", 60)
    monkeypatch.setattr(fronts, "_MOST_LEGS", 5)
    monkeypatch.setattr(fronts, "_FIRST_ROOM", 1)
    assert wb.solve(town(3), **options).solutions[0]._coded == roomy.solutions[0]._coded
