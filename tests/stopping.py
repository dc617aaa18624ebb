"""A run that stops at a chosen step, and what must be true of the front that it returns."""

import itertools
import threading

import numpy as np

import workbench as wb


class StopAfter(threading.Event):
    """An event that is set once the solver has looked at it this many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks, self._most, self._counter = 0, looks, itertools.count(1)

    def is_set(self):
        if threading.current_thread() is not threading.main_thread():
            self.looks = next(self._counter)
        return self.looks > self._most


def distance(found, truth, maximised=(False, False)):
    """The least share within which some point found is of each true one, in both objectives."""
    if not len(truth) or not len(found):
        return np.inf if len(truth) else 0
    ratios = np.maximum(found, 1)[None] / np.maximum(truth, 1)[:, None]
    return max(np.where(maximised, 1 / ratios, ratios).max(axis=2).min(axis=1).max() - 1, 0)


def assert_honest(front, truth):
    """All that a front claims holds for the true points."""
    signs = np.array([-1 if objective.maximise else 1 for objective in front.objectives])
    found, truth = front.points.tolist(), np.reshape(truth, (-1, 2)).tolist()
    if front.complete:
        assert found == truth
    else:
        assert front.reason
    units = np.array([float(objective.unit) for objective in front.objectives])
    assert (front.gap == 0) == front.complete
    in_steps = front.points / units, np.reshape(truth, (-1, 2)) / units
    assert front.gap >= distance(*in_steps, signs < 0) - 1e-12
    assert (0 < front.open_share <= 1) != front.complete
    assert all(point in truth for point in front.points[front.proven].tolist())
    if not isinstance(front.problem, wb.Decomposition):
        assert wb.check(front.problem, front)
    line, zones = front.lower_bound_set * signs, [zone * signs for zone in front.open_zones]
    for point in truth:
        nudged = point * signs + 1e-6 * (1 + np.abs(point))
        assert not len(line) or is_above(line, nudged), point
        if point not in found:
            is_cut_off = (point * signs > np.vstack(zones).max(axis=0)).any()
            assert is_cut_off or any(is_inside(zone, point * signs) for zone in zones), point


def is_above(line, point):
    return point[0] >= line[0, 0] and point[1] >= np.interp(point[0], *line.T)


def is_inside(polygon, point):
    """For a convex polygon, which may have shrunk to a segment or a point."""
    slack = 1e-6 * (1 + np.abs(point).max())
    edges, to_point = np.roll(polygon, -1, axis=0) - polygon, point - polygon
    turns = edges[:, 0] * to_point[:, 1] - edges[:, 1] * to_point[:, 0]
    in_box = (to_point.max(axis=0) >= -slack) & (to_point.min(axis=0) <= slack)
    return in_box.all() and (turns >= -slack * np.abs(edges).sum(axis=1)).all()
