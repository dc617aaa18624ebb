"""What each plot draws, read back from its axes."""

import io
import threading

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver

import workbench as wb
from workbench import plots
from workbench.core.wording import percent

PLACES = np.array([[0, 0], [4, 0], [4, 3], [0, 3], [9, 9]])
DISTANCE = np.linalg.norm(PLACES[:, None] - PLACES, axis=2).round()
ODD = [r"$\nope{$", "<b>&", "5 $ or 6 $", "a_b^c", "=1"]

PROBLEMS = {
    "routing": lambda: wb.load("R110_RC1_8"),
    "no coordinates": lambda: wb.Routing(DISTANCE),
    "one customer": lambda: wb.Routing([[0, 1], [1, 0]]),
    "orienteering": lambda: wb.load("r101_2_6"),
    "covering": lambda: wb.Covering(
        DISTANCE, DISTANCE[:, 1:] + 1, mandatory=[1], coordinates=PLACES,
        customer_coordinates=PLACES[1:] + 1,
    ),
    "partitioning": lambda: wb.Partitioning([(1, 5), (1, 5), (4, 4)], [[0], [1], [0, 1]]),
}  # fmt: skip


def drawn(plot, subject, **options):
    """Rendering matters: matplotlib parses formulas only then."""
    ax = Figure().subplots()
    assert plot(subject, ax=ax, **options) is ax
    ax.figure.savefig(io.BytesIO(), format="svg")
    assert ax.get_xlabel() and ax.get_ylabel()
    return ax


def series(ax):
    return {artist.get_label(): artist for artist in (*ax.collections, *ax.lines, *ax.containers)}


def words(ax):
    return " ".join(text.get_text().replace("\n", " ") for text in ax.texts)


@pytest.fixture(scope="module")
def front():
    return wb.solve(wb.load("R110_RC1_12"))


@pytest.mark.parametrize("kind", PROBLEMS)
def test_every_problem_has_its_pictures_and_tables(kind):
    problem = PROBLEMS[kind]()
    front = wb.solve(problem)
    plan = front.solutions[-1]
    drawn(plots.plot_problem, problem)
    drawn(plots.plot_timetable, plan)
    drawn(plots.plot_gaps, front)
    assert "complete" in drawn(plots.plot_front, front).get_title()
    assert len(drawn(plots.plot_routes, plan).lines) == len(plan.routes)
    assert all("<table" in each._repr_html_() for each in (problem, front, plan))


def test_supported_points_differ_in_shape_as_well_as_colour(front):
    shown = series(drawn(plots.plot_front, front))
    supported, unsupported = shown["supported"], shown["unsupported"]
    assert supported.get_offsets().tolist() == front.points[front.supported].tolist()
    assert unsupported.get_offsets().tolist() == front.points[~front.supported].tolist()
    assert len(supported.get_paths()[0]) != len(unsupported.get_paths()[0])
    assert "lower bound set" in shown and "still open" not in shown


def test_a_stopped_run_shows_what_is_open_and_unproved():
    stop = threading.Event()
    partial = wb.solve(
        wb.load("R208_C1_100"), stop=stop, progress=lambda front: len(front) and stop.set()
    )
    ax = drawn(plots.plot_front, partial)
    assert {"not proved", "still open"} <= set(series(ax)) and "incomplete" in ax.get_title()


def test_an_infeasible_problem_says_why():
    problem = wb.Routing(DISTANCE, due=[99, 1, 99, 99, 99])
    assert "infeasible" in words(drawn(plots.plot_front, wb.solve(problem)))
    assert "No plan" in words(drawn(plots.plot_timetable, wb.optimize(problem)))


def test_routes_run_from_the_depot_and_back(front):
    plan = front.solutions[0]
    for line, route in zip(drawn(plots.plot_routes, plan).lines, plan.routes, strict=True):
        assert line.get_xydata().tolist() == front.problem.coordinates[[0, *route, 0]].tolist()


def town_of(stops):
    """A plan of any size, without solving: in the far north, with long names."""
    rng = np.random.default_rng(0)
    places = rng.normal((10, 60), (0.1, 0.05), (stops + 1, 2))
    ids = ["Depot", *(f"Hardware store {at}" for at in range(stops))]
    problem = wb.load(pd.DataFrame({"id": ids, "lon": places[:, 0], "lat": places[:, 1]}))
    return wb.Solution((1, 5), [ids[at::5] for at in range(1, 6)], problem=problem)


def test_a_kilometre_east_is_as_long_as_a_kilometre_north():
    ax = drawn(plots.plot_routes, town_of(10))
    origin, east, north = ax.transData.transform([(10, 60), (10.02, 60), (10, 60.01)])
    assert east[0] - origin[0] == pytest.approx(north[1] - origin[1], rel=0.01)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("longitude", "latitude")


@pytest.mark.parametrize(("stops", "fewest"), [(8, 8), (100, 15)])
def test_names_never_pile_up(stops, fewest):
    ax = drawn(plots.plot_routes, town_of(stops))
    ax.figure.draw_without_rendering()
    boxes = [name.get_window_extent() for name in ax.texts if name.get_visible()]
    assert len(boxes) >= fewest and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_arrows_point_the_way_of_each_route():
    problem = wb.Routing(DISTANCE, coordinates=PLACES)
    ax = drawn(plots.plot_routes, wb.Solution((1, 1), [[1, 2, 3]], problem=problem))
    (arrows,) = ax.findobj(Quiver)
    assert list(zip(arrows.U, arrows.V, strict=True)) == [(1, 0), (0, 1), (-1, 0), (0, -1)]


def test_other_fronts_are_drawn_beside_a_front(front):
    other = wb.solve(wb.load("R110_RC1_8"))
    shown = series(drawn(plots.plot_front, front, beside={"before": other}))
    assert shown["before"].get_xydata().tolist() == other.points.tolist()


def test_the_gap_is_in_the_title_and_the_tables():
    rough = wb.solve(wb.load("R107_C1_25"), tolerance=0.2)
    assert 0 < rough.gap <= 0.2
    ax = drawn(plots.plot_front, rough)
    assert f"gap {percent(rough.gap)}" in ax.get_title() and "still open" in series(ax)
    unproved = next(plan for plan in rough.solutions if not plan.optimal)
    for result in rough, unproved:
        assert f"no plan is more than {percent(rough.gap)} better" in result._repr_html_()


def test_the_timetable_starts_each_service_when_the_table_does(front):
    plan = front.solutions[0]
    services = drawn(plots.plot_timetable, plan).containers[: len(plan.routes)]
    starts = plan.timetable().query("id != 0")["start"].tolist()
    assert [bar.get_x() for bars in services for bar in bars] == starts


def test_clock_times_stay_clock_times():
    stops = pd.DataFrame({"x": [0, 30], "y": [0, 0], "ready": ["08:00", "09:00"], "due": "12:00"})
    plan = wb.optimize(wb.load(stops, speed=60))
    assert "09:00" in [
        tick.get_text() for tick in drawn(plots.plot_timetable, plan).get_xticklabels()
    ]


def test_the_legend_clears_the_label_of_a_second_day():
    stops = pd.DataFrame({"x": [0, 30], "y": [0, 0], "ready": ["22:00", "25:00"], "due": "28:00"})
    ax = drawn(plots.plot_timetable, wb.optimize(wb.load(stops, speed=60)))
    ax.figure.draw_without_rendering()
    assert any("day 2" in tick.get_text() for tick in ax.get_xticklabels())
    assert ax.get_legend().get_window_extent().y1 <= ax.xaxis.label.get_window_extent().y0


def test_a_partition_shows_the_rows_of_its_columns():
    plan = wb.optimize(PROBLEMS["partitioning"](), weights=(0, 1))
    assert drawn(plots.plot_routes, plan).lines[0].get_xdata().tolist() == [0, 1]


def test_no_point_lies_beyond_its_lower_bound(front):
    gaps = series(drawn(plots.plot_gaps, front))["point"].get_ydata()
    assert len(gaps) == len(front) and gaps.min() >= -1e-6 and gaps.max() > 0


def test_timing_adds_up_and_the_timeline_has_every_point(front):
    bars = drawn(plots.plot_timing, {"a run": front}).patches
    assert sum(bar.get_width() for bar in bars) >= front.seconds - 1e-9
    found = series(drawn(plots.plot_timeline, front))["point of the result"]
    assert len(found.get_xdata()) == len(front)


def test_convergence_closes_on_the_lp_value():
    shown = series(drawn(plots.plot_convergence, wb.relax(wb.load("R107_C1_10"), textbook=True)))
    ends = [shown[name].get_ydata()[-1] for name in ("restricted master", "Lagrangian bound")]
    assert ends == pytest.approx([228, 228])


def test_users_text_stays_text():
    problem = wb.Routing(DISTANCE, due=[99] * 5, ids=ODD[::-1], name=ODD[0], objectives=ODD[:2])
    front = wb.solve(problem)
    plan = front.solutions[0]
    assert drawn(plots.plot_front, front).get_xlabel() == r"\$\nope{\$"
    assert r"5 \$ or 6 \$" in words(drawn(plots.plot_routes, plan))
    drawn(plots.plot_problem, problem)
    drawn(plots.plot_timetable, plan)
    drawn(plots.plot_gaps, front)
    drawn(plots.plot_timing, {ODD[0]: front})
    for html in (each._repr_html_() for each in (problem, front, plan)):
        assert "&lt;b&gt;&amp;" in html and "<b>&" not in html
        assert html.count("$") == html.count("<span>$</span>") > 0


def test_something_that_is_no_problem_is_refused():
    with pytest.raises(wb.InputError, match="not a str"):
        plots.plot_problem("R107_C1_25")


def test_a_plan_of_a_partitioning_is_shown_as_columns():
    best = wb.optimize(wb.Partitioning([(1, 1), (2, 2)], [[0], [1]]))
    assert best.plot().get_title().startswith("2 columns") and "2 columns" in best._repr_html_()
