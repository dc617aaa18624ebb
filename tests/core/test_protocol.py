"""A user's own decomposition gets every method and plot, and its mistakes are named."""

import runpy
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import workbench as wb
from tests import brute_force, strategies
from tests.stopping import StopAfter
from workbench import plots
from workbench.core.files import shipped

METHODS = ["zones", "m1", "sem", "m3", "m4", "isem", "compact"]
EXAMPLE = shipped("instances") / "examples/bin_packing.py"
example = runpy.run_path(str(EXAMPLE))["example"]


def packing_front(packing):
    parcels = range(len(packing.weights))
    crates = [
        (crate, (1, sum(max(packing.ready[p] for p in crate) - packing.ready[p] for p in crate)))
        for size in range(1, len(parcels) + 1)
        for crate in combinations(parcels, size)
        if sum(packing.weights[parcel] for parcel in crate) <= packing.capacity
    ]
    return list(map(list, brute_force.partitioner(crates)(frozenset(parcels), len(parcels))))


class Listed:
    """The least that the protocol allows: one improving column a call, and not the best."""

    def __init__(self, rows, columns):
        self.rows, self.columns = rows, columns

    def price(self, prices):
        return [c for c in self.columns if prices.reduced_cost(c) < -prices.tolerance][:1]

    def enumerate(self, gaps):
        return (c for c in self.columns if all(gap.admits(c) for gap in gaps))


@pytest.mark.parametrize("method", METHODS)
def test_bin_packing_through_every_method(method):
    packing = example(parcels=11)
    front = wb.solve(packing, method)
    assert front.complete
    assert front.points.tolist() == packing_front(packing)
    for solution in front.solutions:
        assert sorted(parcel for crate in solution.routes for parcel in crate) == list(range(11))


def test_bin_packing_through_optimize_and_relax():
    packing = example(parcels=11)
    crates, waiting = packing_front(packing)[1]
    best = wb.optimize(packing, weights=(0, 1), at_most=(crates, None))
    assert (best.costs, best.optimal) == ((crates, waiting), True)
    assert 0 < wb.relax(packing, weights=(0, 1), at_most=(crates, None)).value <= waiting + 1e-6


@pytest.mark.parametrize("name", ["plot_front", "plot_gaps", "plot_timeline", "plot_timing"])
def test_bin_packing_in_the_plots_of_a_front(name):
    assert getattr(plots, name)(wb.solve(example(8)), ax=Figure().subplots()).has_data()


def test_bin_packing_in_the_plots_of_a_plan_and_of_an_lp():
    assert wb.optimize(example(8)).plot(Figure().subplots()).has_data()
    assert plots.plot_convergence(wb.relax(example(8)), ax=Figure().subplots()).has_data()


def test_bin_packing_is_saved_and_resumed(tmp_path):
    counter = StopAfter(np.inf)
    wb.solve(example(11), stop=counter)
    wb.solve(example(11), stop=StopAfter(counter.looks // 2)).save(tmp_path / "front.json")
    loaded = wb.load_front(tmp_path / "front.json")
    assert (loaded.problem, loaded.complete) == (None, False)
    with pytest.warns(UserWarning, match="starts afresh"):
        assert wb.solve(example(11), resume=loaded).points.tolist() == packing_front(example(11))


def test_a_saved_proof_passes_only_to_a_decomposition_with_its_fingerprint(tmp_path):
    def marked(size):
        problem = example(size)
        problem.fingerprint = f"{size} items"
        return problem

    for make in (example, marked):
        wb.solve(make(6)).save(tmp_path / "front.json")
        loaded = wb.load_front(tmp_path / "front.json")
        with pytest.warns(UserWarning, match="starts afresh"):
            assert wb.solve(example(8), resume=loaded).points.tolist() == packing_front(example(8))
    again = wb.solve(marked(6), resume=loaded)
    assert again.complete and len(again.trace) == len(loaded.trace)
    with pytest.raises(wb.InputError, match="another problem"):
        wb.solve(marked(8), resume=loaded)


def test_the_example_runs_as_a_script(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    assert "waiting" in capsys.readouterr().out


@given(
    st.lists(st.sampled_from(["=", "<=", ">="]), min_size=1, max_size=5),
    st.sampled_from([None, 2, 3, 1, 0]),
    strategies.generators,
    st.sampled_from(METHODS),
)
def test_rows_of_every_sense_match_brute_force(senses, most, random, method):
    columns = []
    for index in range(9):
        rows = random.permutation(len(senses))[: random.integers(1, 4)].tolist()
        least = 0 if all(senses[row] == ">=" for row in rows) else -8
        columns.append(wb.Column(tuple(random.integers(least, 20, 2).tolist()), rows, [index]))
    points = []
    for chosen in brute_force.subsets(range(len(columns))):
        covered = [row for index in chosen for row in columns[index].rows]
        counts = zip(senses, map(covered.count, range(len(senses))), strict=True)
        if (most is None or len(chosen) <= most) and all(
            (count >= 1 or sense == "<=") and (count <= 1 or sense == ">=")
            for sense, count in counts
        ):
            points.append(tuple(sum(columns[i].costs[axis] for i in chosen) for axis in (0, 1)))
    front = wb.solve(Listed(wb.Rows(senses, most), columns), method)
    assert front.complete, front.reason
    assert list(map(tuple, front.points.tolist())) == brute_force.pareto(points)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (((1, 1), [0]), "not a workbench.Column"),
        (wb.Column((0.5, 1), [0]), "two whole numbers"),
        (wb.Column((1, 1), [2]), "from 0 to 1"),
        (wb.Column((1, 1), [0, 0]), "none twice"),
        (wb.Column((1, 1), [0], ["a"]), "its route must hold whole numbers"),
        (wb.Column((-1, 1), [1]), "unbounded"),
    ],
)
def test_a_faulty_column_is_named(column, message):
    faulty = Listed(wb.Rows(["=", ">="]), [])
    faulty.price = lambda prices: [column]
    with pytest.raises(wb.InputError, match=message):
        wb.solve(faulty)


def test_an_error_in_the_pricer_reaches_the_caller():
    with pytest.raises(AttributeError, match="costs"):
        wb.solve(Listed(wb.Rows(["="]), [None]))


def test_what_does_not_follow_the_protocol_is_refused():
    with pytest.raises(wb.InputError, match="neither a problem nor a Decomposition"):
        wb.solve(np.ones((3, 3)))
    with pytest.raises(wb.InputError, match=r"must be a workbench\.Rows"):
        wb.solve(Listed(["="], []))
    with pytest.raises(wb.InputError, match="row 1 has the sense '=='"):
        wb.Rows(["=", "=="])
