"""Names of public instances."""

import pytest

import workbench as wb
from workbench import datasets
from workbench.api import catalogue
from workbench.experiments.published import reference_front
from workbench.problems.routing.solomon import thesis_names


@pytest.fixture
def no_data(monkeypatch, tmp_path):
    monkeypatch.setattr(datasets, "folders", lambda: [tmp_path])


@pytest.mark.parametrize(
    ("name", "kind", "customers"),
    [
        ("R107_C1_25", wb.Routing, 25),
        ("RC201_R1_7", wb.Routing, 7),
        ("R101.25", wb.Routing, 25),
        ("R101.100", wb.Routing, 100),
        ("r101_2_25", wb.Orienteering, 25),
    ],
)
def test_solomons_instances_need_no_data_set(no_data, name, kind, customers):
    problem = wb.load(name.swapcase())
    assert (type(problem), problem.name, problem.customers) == (kind, name, customers)


@pytest.mark.parametrize(
    ("name", "needed"),
    [
        ("pr01_2_25", "toptw"),
        ("A1-1-25-75-4", "tsplib"),
        ("cvrp/CMT6", "cvrp"),
        ("cvrp/CMT1", "cvrp"),
        ("voptlib/sppnw08", "voptlib"),
    ],
)
def test_a_missing_set_gives_the_command(no_data, name, needed):
    with pytest.raises(datasets.MissingData, match=f"`workbench fetch {needed}`"):
        wb.load(name)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("R17_C1_25", "nearest names are R107_C1_25"),
        ("A-n32k5", "nearest names are cvrp/A-n32-k5"),
        ("voptlib/sppnw8", "nearest names are voptlib/sppnw08"),
        ("????", "Names look like"),
        ("R107_C1_101", "1 to 100 customers, not 101"),
        ("r101_0_25", "vehicles, not 0"),
        ("A1-1-25-76-4", "1 to 75 customers, not 76"),
    ],
)
def test_wrong_names(no_data, name, message):
    with pytest.raises(wb.InputError, match=message):
        wb.load(name)


def test_a_named_instance_takes_another_fleet():
    problem, usual = wb.load("R107_C1_25", vehicles=4), wb.load("R107_C1_25")
    assert problem._arguments() == usual._arguments() | {"vehicles": 4}
    with pytest.raises(wb.InputError, match="objectives cannot be chosen"):
        wb.load("R107_C1_25", objectives=["distance"])


def test_solomons_published_optimum():
    assert wb.optimize(wb.load("R101.25")).costs == (617.1, 8)


def test_the_listed_names_load(data_folder):
    for family in catalogue.names().values():
        for name in [*family[::12], family[-1]]:
            assert wb.load(name).name == name


def test_a_covering_name_gives_the_published_file(data_folder):
    built = wb.load("A1-5-25-75-4")
    published = wb.load(data_folder / "mctp" / "A1-5-25-75-4.ctp")
    assert built.mandatory == published.mandatory == (1, 2, 3, 4)
    assert (built.distance == published.distance).all()
    assert ((built.reach <= built.radius) == (published.reach == 0))[5:].all()


def test_the_depot_stays_where_the_first_file_has_it():
    """R107 has it at (35, 35) and C101 at (40, 50). Customer 1 of C101 is at (45, 68)."""
    thesis, own = wb.load("R107_C1_25"), wb.load("r107_c1_25", second_depot="own")
    assert (thesis.costs[1][0, 1], own.costs[1][0, 1]) == (35, 19)
    assert (thesis.costs[0] == own.costs[0]).all()
    assert (thesis.costs[1][1:, 1:] == own.costs[1][1:, 1:]).all()
    assert (thesis.name, own.name) == ("R107_C1_25", "R107_C1_25_own_depot")
    assert (wb.load(own.name).costs[1] == own.costs[1]).all()
    assert (wb.load("R107_C1_25", second_depot="first").costs[1] == thesis.costs[1]).all()


def test_the_second_depot_changes_102_of_the_168_instances():
    pairs = [(wb.load(name), wb.load(name, second_depot="own")) for name in thesis_names(3)]
    changed = [(one.costs[1] != other.costs[1]).any() for one, other in pairs]
    assert changed == [one.name != other.name for one, other in pairs]
    assert sum(changed) == 102


@pytest.mark.parametrize(
    ("source", "where"),
    [("R101.25", "own"), ("r101_2_20", "own"), ("darp/a2-16", "first"), ("R107_C1_25", "second")],
)
def test_a_second_depot_is_refused_where_it_means_nothing(source, where):
    with pytest.raises(wb.InputError, match="second_depot"):
        wb.load(source, second_depot=where)


@pytest.mark.parametrize(
    ("name", "usual", "customers"),
    [
        ("p-n101-k4", "cvrp/P-n101-k4", 100),
        ("cvrp/F-n72-k4", "cvrp/F-n72-k4", 71),
        ("rc2_2_10", "cvrp/RC2_2_10", 200),
        ("None-100-15-Risk-1", "none-100-15-risk-1", 100),
    ],
)
def test_the_names_that_need_no_download(name, usual, customers):
    problem = wb.load(name)
    assert (problem.name, problem.customers) == (usual, customers)


def test_a_day_has_its_reference_front():
    name = "none-30-15-time-1"
    assert wb.solve(wb.load(name)).points.tolist() == reference_front(name).tolist()
