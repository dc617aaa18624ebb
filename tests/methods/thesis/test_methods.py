"""The thesis's methods and techniques against brute force and the reference fronts."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from tests import strategies
from tests.methods.zones.test_zones import assert_exact
from workbench.experiments.published import reference_front
from workbench.inputs.settings import TECHNIQUES

METHODS = ["m1", "sem", "m3", "m4", "isem"]
additive = st.one_of(strategies.routings(), strategies.orienteerings(), strategies.partitionings())
options = st.fixed_dictionaries(
    {
        "ng_size": st.sampled_from([8, 1, 3]),
        "labeling": st.sampled_from(["auto", "one-way", "two-way"]),
        "integer_master": st.sampled_from(["search", "mip"]),
        "max_col": st.sampled_from([30_000, 1, 5]),
    }
)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 3)
@given(additive, options)
def test_each_method_matches_brute_force(method, problem, options):
    assert_exact(problem, method=method, **options)


@given(additive, st.sets(st.sampled_from(TECHNIQUES)), options)
def test_any_set_of_techniques_matches_brute_force(problem, techniques, options):
    assert_exact(problem, method="sem", techniques=techniques, **options)


@settings(max_examples=settings().max_examples // 2)
@given(strategies.coverings(), st.sampled_from(["sem", "isem"]))
def test_the_thesis_loop_over_radii_matches_brute_force(problem, method):
    assert_exact(problem, method=method)


@settings(max_examples=settings().max_examples // 2)
@given(
    strategies.routings(), st.sampled_from(METHODS), st.lists(st.tuples(*[st.integers(0, 150)] * 2))
)
def test_wrong_known_points_cost_no_exactness(problem, method, points):
    assert_exact(problem, method=method, known_points=points)


@pytest.mark.parametrize("name", ["RC101_C2_25", "r101_2_20"])
@pytest.mark.parametrize(
    "choice",
    [{"method": method} for method in METHODS]
    + [{"method": "sem", "techniques": {technique}} for technique in TECHNIQUES]
    + [{"method": "isem", "integer_master": "mip"}],
    ids=str,
)
def test_real_instances_give_the_reference_front(name, choice):
    front = wb.solve(wb.load(name), **choice)
    assert front.complete
    assert front.points == pytest.approx(reference_front(name))


@pytest.mark.parametrize(
    ("name", "choice", "cause"),
    [
        ("R101_C1_5", {"method": "m1", "techniques": {"gap"}}, "not to 'm1'"),
        ("R101_C1_5", {"techniques": {"gap"}}, "not to 'zones'"),
        ("R101_C1_5", {"method": "sem", "techniques": {"gaps"}}, "unknown technique 'gaps'"),
    ],
)
def test_a_switch_that_would_do_nothing_is_refused(name, choice, cause):
    with pytest.raises(wb.InputError, match=cause):
        wb.solve(wb.load(name), **choice)
