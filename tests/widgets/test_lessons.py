"""The lessons' widgets, moved from Python. tests/browser moves them with a mouse."""

import pytest

import workbench as wb
from workbench import widgets


@pytest.fixture(scope="module")
def front():
    return wb.solve(wb.load("R110_RC1_12"))


def test_epsilon_reaches_an_unsupported_point_that_the_weights_skip(front):
    widget = widgets.TradeOffs(front)
    by_weight, by_limit = widget.captions
    widget.weight.value = 0.85
    assert "(244, 506)" in by_weight.value
    widget.weight.value = 0.84
    assert "(267, 382)" in by_weight.value
    widget.epsilon.value = 447
    assert "(261, 445)" in by_limit.value


def test_the_route_model_has_the_better_bound():
    widget = widgets.ModelBounds(wb.load(f"R107_C1_{size}") for size in (10, 6))
    assert "optimum is <b>229</b>" in widget.caption.value and "99.6%" in widget.caption.value
    widget.size.value = 6
    assert "optimum is <b>141</b>" in widget.caption.value and "100.0%" in widget.caption.value


def test_column_generation_steps_forth_and_back_and_ends_on_the_lp_value():
    widget = widgets.ColumnGeneration(wb.load("R107_C1_10"))
    stepper, first = widget.stepper, widget.caption.value
    assert "Iteration 1, master" in first and stepper.back.disabled
    stepper.next.click()
    assert "so it enters" in widget.caption.value
    stepper.back.click()
    assert widget.caption.value == first
    stepper.slider.value = stepper.slider.max
    assert "the LP optimum is 228.00" in widget.caption.value and stepper.next.disabled
    stepper.restart.click()
    assert widget.caption.value == first


def test_the_proof_comes_exactly_when_the_gap_reaches_the_optimum():
    """The LP bound is 378.29 and the optimum 398."""
    widget = widgets.GapSlider(wb.load("R109_C2_15"), at_most=(None, 440))
    assert "proved optimal" not in widget.caption.value
    widget.gap.value = 19.5
    assert "proved optimal" not in widget.caption.value
    widget.gap.value = 19.75
    assert "costs 398, so it is <b>proved optimal" in widget.caption.value


def test_a_gap_needs_no_widening_if_the_lp_is_integral():
    widget = widgets.GapSlider(wb.load("R107_C1_6"))
    assert "costs 141, so it is <b>proved optimal" in widget.caption.value


def test_each_replay_ends_on_the_whole_front(front):
    fronts = {"zones": front, "isem": wb.solve(front.problem, method="isem")}
    widget = widgets.MethodReplay(fronts)
    for name in fronts:
        widget.method.value = name
        assert widget.stepper.slider.value == 1 and "complete" not in widget.caption.value
        widget.stepper.slider.value = widget.stepper.slider.max
        assert "The front is complete: 16 points" in widget.caption.value
        assert widget.points_shown.tolist() == front.points.tolist()


@pytest.mark.parametrize(
    "make",
    [
        widgets.ColumnGeneration,
        widgets.GapSlider,
        lambda problem: widgets.Labeling(problem, [1, 1, 1]),
        lambda problem: widgets.ModelBounds([problem]),
        lambda problem: widgets.TradeOffs(wb.solve(problem)),
        lambda problem: widgets.MethodReplay({"run": wb.solve(problem)}),
    ],
)
def test_other_kinds_of_problem_are_refused(make):
    with pytest.raises(wb.InputError, match="Routing problems only"):
        make(wb.load("r101_1_3"))
