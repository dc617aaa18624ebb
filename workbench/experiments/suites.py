"""The benchmarks: which instances, under which settings, against which targets."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pandas as pd

from workbench.experiments import targets as aim
from workbench.experiments.jobs import Cell
from workbench.experiments.published import by_instance, cvrp_optima, solomon_optima
from workbench.problems.routing import awkward, days, solomon
from workbench.related.table import CLASS_NAMES, part_of

#: A label means the same in every suite, so that their summaries can be read together.
SETTINGS: dict[str, dict[str, Any]] = {
    **{method: {"method": method} for method in ("auto", "zones", "m1", "sem", "m3", "m4", "isem")},
    "compact": {"method": "compact", "solver": "gurobi"},
    "two-threads": {"threads": 2},
    "two-workers": {"workers": 2},
    "sem+valid": {"method": "sem", "techniques": ["valid"]},
    "optimum": {"task": "optimize"},
    "optimum-f": {"task": "optimize", "completion": "f"},
}
#: The thesis prints an orienteering front's size less this.
ORIENTEERING_OFFSET = 2

_LARGE_DAYS = "100-25-risk", "200-15-risk"
#: One of each of Solomon's six types, one of 100 customers, and a covering tour.
_HARD_FRONTS = [
    "R108_C1_50", "R203_RC1_50", "RC106_C2_50", "RC203_R1_50", "C109_R1_50", "C206_R1_50",
    "R101_C1_100", "A2-20-100-100-4",
]  # fmt: skip
_MIXED_FLEETS = "fsmf", "fsmd", "fsmfd", "hd", "hvrp"
_DEPOT_OPTIMA = {"mdvrp/p01": 576.87, "mdvrp/p02": 473.53, "mdvrp/p03": 641.19}
_MEMORY_GIB = 4e9 / 2**30
_VOPTLIB = ["didactic", *(f"sppnw{k:02}" for k in (8, 10, 12, 15, 20, 21, 22, 23, 32, 40, 41))]


@dataclass(frozen=True)
class Suite:
    about: str
    #: Instances, and the labels of the settings to run them with.
    grids: Sequence[tuple[Sequence[str], Sequence[str]]]
    time_limit: float
    targets: Sequence[aim.Target] = ()
    #: Printed front sizes. A proved front of another size is solved again, by SEM.
    printed_sizes: Mapping[str, int] = field(default_factory=dict)
    #: Those of this suite alone, by label.
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    #: Published optima. A value below one, or a bound above it, is a wrong result.
    optima: Mapping[str, float] = field(default_factory=dict)
    #: By how much those may be off, if they were rounded for print.
    tolerance: float = 1e-6

    def cells(self, time_limit: float | None = None) -> list[Cell]:
        limits = {"time_limit": time_limit or self.time_limit, "memory_limit": _MEMORY_GIB}
        known = {**SETTINGS, **self.settings}
        return [
            (instance, setting, instance, {**limits, **known[setting]})
            for instances, settings in self.grids
            for instance in instances
            for setting in settings
        ]

    def second_opinions(self, runs: pd.DataFrame, time_limit: float) -> list[Cell]:
        proved = runs[runs.status == "proved"].itertuples()
        names = [
            r.instance for r in proved if self.printed_sizes.get(r.instance) not in (None, r.points)
        ]
        return replace(self, grids=[(names, ["sem"])]).cells(time_limit)


@cache
def suites() -> dict[str, Suite]:
    found = _routing() | _long_routes() | _unproved() | _optima() | _fleets() | _other_problems()
    for kind in CLASS_NAMES:
        found |= part_of("experiments.related", kind).suites()
    return found


def _one_per_type(names: Sequence[str], file: str) -> list[str]:
    return [name for name in names if name.split("_")[0].endswith(file)]


def _routing() -> dict[str, Suite]:
    small, medium = solomon.thesis_names(25), solomon.thesis_names(50)
    isem_times = by_instance("table_a5_a7").isem_time_s.dropna()
    quick = ["R101_C1_25", "R107_C1_25", "RC101_C2_25", "RC201_C1_25", "C101_C2_25", "C105_R1_25"]
    large = [name for name in solomon.thesis_names(100) if name.split("_")[0][-3] == "1"]
    demo = aim.proved(1, 2, "R107_C1_25").among(["R107_C1_25"])
    return {
        "quick": Suite(
            "a few fronts and optima whose answers are known",
            [([*quick, "C101_C2_50"], ["auto"]), (["R101.25", "RC105.25", "C101.50"], ["optimum"])],
            60,
            [aim.proved(10, 60), demo],
        ),
        "fronts-25": Suite(
            "the 168 fronts of 25 customers",
            [(small, ["auto"])],
            60,
            [aim.proved(168, 10), aim.in_all(120), demo, aim.memory(2)],
        ),
        "fronts-50-thesis": Suite(
            "the 16 fronts of 50 customers that the thesis closes",
            [(list(by_instance("table_3_3").index), ["auto"])],
            60,
            [aim.proved(16, 10), aim.memory(4)],
        ),
        "fronts-50": Suite(
            "the 168 fronts of 50 customers",
            [(medium, ["auto"])],
            60,
            [aim.proved(150, 60), aim.memory(4)],
        ),
        "fronts-100": Suite(
            "the 87 fronts of 100 customers whose first file is of type R1, RC1 or C1",
            [(large, ["auto"])],
            300,
            [aim.proved(15, 300), aim.memory(4)],
        ),
        "threads": Suite(
            "one thread against two on the second file of each 50-customer type",
            [(_one_per_type(medium, "02"), ["auto", "two-threads"])],
            60,
            [aim.faster("two-threads", "auto", mean=1.6)],
        ),
        "workers": Suite(
            "one core against two threads and two processes, on hard fronts and easy ones",
            [
                (_HARD_FRONTS, ["auto", "two-threads", "two-workers"]),
                (quick[:2], ["auto", "two-workers"]),
            ],
            300,
            [
                aim.faster("two-workers", "auto", mean=1.7, least=1).among(_HARD_FRONTS),
                aim.faster("two-threads", "auto", mean=1.6).among(_HARD_FRONTS),
                aim.at_most_slower("two-workers", "auto", 1).among(quick[:2]),
                *(aim.simulated(count).of("auto").among(_HARD_FRONTS) for count in (2, 16, 64)),
            ],
        ),
        "isem": Suite(
            "isem, with no upper bounds given, on the 124 instances that the thesis's ISEM closes",
            [(list(isem_times.index), ["isem"])],
            600,
            [aim.proved(124, 600), aim.share_of_published(0.1, isem_times)],
        ),
        "methods": Suite(
            "zones, isem, sem and compact (on Gurobi) on the third file of each 25-customer type",
            [(_one_per_type(small, "03"), ["zones", "isem", "sem", "compact"])],
            60,
            [aim.faster("zones", "compact", mean=30, least=1)],
        ),
    }


def _long_routes() -> dict[str, Suite]:
    return {
        "days-30": Suite(
            "the 36 days of 30 stops",
            [(days.names(30), ["auto"])],
            15,
            [aim.proved(36, 15), aim.median_time(1)],
        ),
        "days-50": Suite(
            "the 36 days of 50 stops", [(days.names(50), ["auto"])], 60, [aim.proved(28, 60)]
        ),
        "awkward": Suite(
            "240 small problems with poor bounds or many ties",
            [(awkward.names(), ["auto"])],
            15,
            [aim.proved(240, 3)],
        ),
        "cvrp-20": Suite(
            "20 capacitated optima, beside VRPSolverEasy 0.1.3",
            [(list(cvrp_optima()), ["optimum", "peer"])],
            60,
            [aim.proves_as_much("optimum", "peer"), aim.faster("optimum", "peer", mean=2)],
            settings={"peer": {"task": "optimize", "rival": "vrpsolvereasy"}},
            optima=cvrp_optima(),
        ),
    }


def _unproved() -> dict[str, Suite]:
    """Runs that end before a proof. A "long" one only serves to measure distances from."""
    wide = _one_per_type(solomon.thesis_names(50), "207")
    wide += ["RC203_C1_50", "R112_C1_50", "R208_C1_50", "R211_RC1_50"]
    large = ["R105_C1_100", "R208_C1_100", "RC107_C2_100", "RC205_R1_100", "C108_R1_100"]
    large += ["C205_RC1_100", *(f"{w}-{n}-1" for w in days.WINDOWS for n in _LARGE_DAYS)]
    huge = [f"{windows}-1000-25-risk-1" for windows in days.WINDOWS]
    optima = {name: value for name, value in solomon_optima().items() if name.endswith(".100")}
    others: dict[str, dict[str, Any]] = {
        "long": {"method": "heuristic", "seed": 1, "time_limit": 20},
        "pyvrp": {"rival": "pyvrp"},
        "at-once": {"time_limit": 5},
        "2%": {"tolerance": 0.02},
    }
    suites = {
        "near-50": Suite(
            "how near 13 wide-window fronts of 50 customers are after 2 s",
            [(wide, ["auto", "long"])],
            2,
            [aim.shares("distance", "mean", 1).of("auto")],
        ),
        "near-100": Suite(
            "how near 12 fronts of 100 to 200 stops are after 5 s, beside PyVRP",
            [(large, ["auto", "pyvrp", "long"])],
            5,
            [aim.shares("distance", "mean", 2.5).of("auto"), aim.nearer("auto", "pyvrp", 0.5)],
        ),
        "days-1000": Suite(
            "three days of 1,000 stops",
            [(huge, ["at-once", "auto"])],
            60,
            [
                aim.counted(3, "have points", lambda runs: runs.points > 0).of("at-once"),
                aim.counted(3, "have a finite gap", lambda runs: runs.gap < math.inf).of("auto"),
                aim.memory(2),
            ],
        ),
        "gaps-100": Suite(
            "the proved gap of the 36 days of 100 stops after 30 s",
            [(days.names(100), ["auto"])],
            30,
            [aim.shares("gap", "median", 6, worst=20)],
        ),
        "tolerance-50": Suite(
            "the 168 fronts of 50 customers to a tolerance of 2%",
            [(solomon.thesis_names(50), ["2%"])],
            60,
            [aim.counted(160, "within the tolerance", lambda runs: runs.gap <= 0.02)],
        ),
        "solomon-100-quick": Suite(
            "the plans for Solomon's 56 files of 100 customers after 10 s",
            [(list(optima), ["optimum"])],
            10,
            [aim.mean_gap(0.3, optima, "the optimum", worst=2), aim.shares("gap", "median", None)],
        ),
    }
    return {name: replace(suite, settings=others) for name, suite in suites.items()}


def _optima() -> dict[str, Suite]:
    large = [name for name in solomon_optima() if name.endswith(".100")]
    small = [name for name in solomon_optima() if name not in large]
    return {
        "solomon-25-50": Suite(
            "Solomon's 112 optima of 25 and 50 customers",
            [(small, ["optimum"])],
            60,
            [aim.proved(110, 60), aim.memory(4)],
        ),
        "solomon-100": Suite(
            "Solomon's 56 optima of 100 customers",
            [(large, ["optimum"])],
            300,
            [aim.proved(50, 300), aim.shares("gap", "median", 3, worst=3), aim.memory(4)],
        ),
    }


def _fleets() -> dict[str, Suite]:
    mixed = [f"hfvrp/c50_{k}{kind}" for k in range(13, 17) for kind in _MIXED_FLEETS]
    small, large = ({each: days.of_fleets(n, each) for each in days.OF_FLEETS} for n in (25, 100))
    return {
        "multi-depot": Suite(
            "Cordeau's first three files of several depots",
            [(list(_DEPOT_OPTIMA), ["optimum"])],
            60,
            [aim.proved(3, 60)],
            optima=_DEPOT_OPTIMA,
            tolerance=0.005,
        ),
        "mixed-fleets": Suite(
            "Golden's and Taillard's 20 mixed fleets of 50 customers",
            [(mixed, ["optimum"])],
            120,
            [aim.proved(16, 120)],
        ),
        "fleet-days-25": Suite(
            "ten days of 25 stops for each of CO2, the longest shift and lateness",
            [(names, ["auto"]) for names in small.values()],
            30,
            [aim.proved(9, 30, f"{each}: 9").among(names) for each, names in small.items()],
        ),
        "fleet-days-100": Suite(
            "the same with 100 stops, after 2 s and 30 s",
            [(names, ["after-2", "auto"]) for names in large.values()],
            30,
            [
                aim.counted(30, "have points", lambda runs: runs.points > 0).of("after-2"),
                aim.counted(30, "have a finite gap", lambda runs: runs.gap < math.inf).of("auto"),
                *(aim.shares("gap", "median", None).of("auto").among(n) for n in large.values()),
            ],
            settings={"after-2": {"time_limit": 2}},
        ),
    }


def _other_problems() -> dict[str, Suite]:
    teams, tours = by_instance("fronts_botoptw"), by_instance("optima_mctp")
    closed_teams, closed_tours = teams.index[teams.closed == 1], tours.index[tours.closed == 1]
    tour_sizes = by_instance("table_6_6").n_nondominated
    return {
        "orienteering": Suite(
            "the 80 team orienteering fronts",
            [(list(teams.index), ["auto"])],
            120,
            [
                aim.proved(80, 120),
                aim.in_all(300, "the thesis's 75").among(closed_teams),
                aim.sizes(teams.n_nondominated, "Appendix B", ORIENTEERING_OFFSET),
            ],
        ),
        "covering-optima": Suite(
            "the 96 covering tour optima",
            [(list(tours.index), ["optimum"])],
            300,
            [
                aim.in_all(1000, "the 90 published optima").among(closed_tours),
                aim.bounds("the 6 that the thesis leaves open").among(
                    tours.index[tours.closed == 0]
                ),
            ],
        ),
        "covering-fronts": Suite(
            "the 96 covering tour fronts",
            [(list(tours.index), ["auto"])],
            120,
            [aim.proved(69, 120), aim.sizes(tour_sizes, "Table 6.6")],
            tour_sizes.to_dict(),
        ),
        "voptlib": Suite(
            "the 12 set partitioning fronts of vOptLib",
            [([f"voptlib/{name}" for name in _VOPTLIB], ["auto"])],
            120,
            [aim.proved(12, 120)],
        ),
    }
