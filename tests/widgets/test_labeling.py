"""The lesson on labeling tells the truth about the real labeling."""

import numpy as np
import pytest

import workbench as wb
from workbench.widgets import Labeling
from workbench.widgets.label_story import LabelStory

DUALS = np.array([34.0, 36, 32, 20, 22])
LEAST = {1: -38, 2: -24, 3: -9, 5: -9}


@pytest.fixture(scope="module")
def problem():
    places = np.array([[0, 0], [20, 22], [34, 30], [38, 14], [8, 34], [30, -6]])
    return wb.Routing(
        np.linalg.norm(places[:, None] - places, axis=2).round(),
        demand=[0, 2, 2, 2, 3, 3],
        capacity=10,
        ready=[0, 20, 40, 50, 30, 30],
        due=[170, 110, 120, 120, 70, 130],
        service=[0, 5, 5, 5, 5, 5],
        coordinates=places,
    )


def fates(story):
    return {extension.fate for step in story.steps for extension in step.extensions}


@pytest.mark.parametrize("ng_size", LEAST)
def test_without_bounds_every_label_that_is_dropped_has_a_reason(problem, ng_size):
    story = LabelStory(problem, DUALS, ng_size, completion=False)
    assert "dominated" in fates(story) and "pruned" not in fates(story)
    times = [step.label.time for step in story.steps]
    assert times == sorted(times)


@pytest.mark.parametrize("ng_size", LEAST)
def test_bounds_save_labels_and_keep_the_best_route(problem, ng_size):
    plain, bounded = (LabelStory(problem, DUALS, ng_size, flag) for flag in (False, True))
    assert len(bounded.steps) < len(plain.steps) and "pruned" in fates(bounded)
    assert plain.best_route().cost == bounded.best_route().cost == LEAST[ng_size]


def test_the_widget_shows_dominance_and_cycles(problem):
    widget = Labeling(problem, DUALS)
    assert "<b>-9</b>" in widget.outcome.value and "elementary" in widget.outcome.value
    widget.stepper.next.click()
    assert "Label 2" in widget.caption.value
    widget.ng_size.value = 2
    assert "has a cycle" in widget.outcome.value and "Label 1" in widget.caption.value


def test_prices_at_which_nothing_pays(problem):
    widget = Labeling(problem, np.zeros(5))
    widget.completion.value = True
    assert "<b>1 label</b> and finds no route" in widget.outcome.value


def test_a_wrong_number_of_prices_is_refused(problem):
    with pytest.raises(wb.InputError, match="duals"):
        Labeling(problem, DUALS[:3])
