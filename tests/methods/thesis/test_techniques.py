"""Each technique fires, moves its own counter the right way, and leaves the front as it is."""

from functools import cache

import pytest

import workbench as wb
from workbench.experiments.published import reference_front

NAME = "R105_C1_25"


@cache
def trace(*techniques, name=NAME, **options):
    front = wb.solve(wb.load(name), method="sem", techniques=techniques, **options)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))
    return front.trace


def steps(frame, kind):
    return frame[frame.step == kind]


def fired(frame, technique):
    return frame[frame.technique.str.split("+").map(lambda names: technique in names)]


def test_plain_sem_uses_no_technique():
    assert set(trace().technique) == {""}


def test_gap_enumerates_fewer_routes():
    """On an instance where both take the same steps. Ties can give either run some more."""
    plain, less = (steps(trace(*each, name="R101_C1_25"), "enumeration") for each in ([], ["gap"]))
    assert len(fired(less, "gap"))
    assert less.routes.sum() < plain.routes.sum()


def test_lb_takes_bounds_without_pricing():
    reused = fired(trace("lb"), "lb")
    assert len(reused) and reused.labels.sum() == 0
    assert steps(trace("lb"), "bound").labels.sum() < steps(trace(), "bound").labels.sum()


def test_valid_filters_instead_of_enumerating():
    assert set(fired(trace("valid"), "valid").step) == {"filter"}
    assert len(steps(trace("valid"), "enumeration")) < len(steps(trace(), "enumeration"))


def test_save_resumes_from_stored_labels():
    assert len(fired(trace("save"), "save"))
    assert (
        steps(trace("save"), "enumeration").labels.sum()
        < steps(trace(), "enumeration").labels.sum()
    )


def test_mult_dual_caps_the_pools_and_proves_the_rest_with_several_duals():
    capped = trace("mult_dual", max_col=60)
    walked = steps(capped[capped.phase == "epsilon"], "integer_master")
    assert walked.routes.max() <= 60 < steps(trace(), "enumeration").routes.max()
    later = capped[capped.phase == "mult_dual"]
    assert set(steps(later, "bound").weight) == {0, 0.25, 0.5, 0.75, 1}
    assert len(steps(later, "enumeration"))


def test_mult_dual_takes_its_weights_from_the_settings():
    capped = trace("mult_dual", max_col=60, dual_weights=(0, 1))
    assert set(steps(capped[capped.phase == "mult_dual"], "bound").weight) == {0, 1}


def test_bidir_minimises_each_cost_on_one_half():
    bounds = steps(trace("bidir"), "bound")
    walked = bounds[bounds.phase == "epsilon"]
    assert set(walked.weight) == {0, 1}
    assert fired(walked, "bidir").epsilon1.notna().all()
    assert (walked.weight == 1).sum() < len(steps(trace(), "bound")) - 2


def test_known_points_replace_the_upper_bounds():
    problem = wb.load(NAME)
    front = wb.solve(problem, method="sem", known_points=reference_front(NAME))
    assert set(steps(front.trace, "upper_bound").technique) == {"known"}
    assert (
        steps(front.trace, "enumeration").routes.sum() < steps(trace(), "enumeration").routes.sum()
    )


def test_two_way_labeling_makes_other_labels():
    assert trace(labeling="two-way").labels.sum() != trace().labels.sum()


def test_a_larger_ng_size_raises_the_bounds():
    def first_bound(size):
        return steps(trace(name="RC101_C2_25", ng_size=size), "bound").lb.iloc[0]

    assert first_bound(1) < first_bound(8)


def test_covering_tries_a_first_gap_of_four_percent(data_folder):
    front = wb.solve(wb.load("A1-5-25-75-4"), method="sem")
    tried = fired(front.trace, "first_gap")
    assert len(tried) and (tried.ub <= 1.04 * tried.lb).all()
