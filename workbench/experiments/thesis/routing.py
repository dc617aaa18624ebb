"""What the tables of chapters 3 and 4 share: the two-cost instances, and their groups."""

import re
from collections.abc import Collection

import pandas as pd

from workbench.experiments.published import by_instance
from workbench.experiments.thesis.comparison import Column
from workbench.problems.routing.solomon import thesis_names

#: Any exact method can give a front's size.
ANY_METHOD = ("auto", "zones", "isem", "sem", "m4", "m3", "m1")
#: ISEM solves the same LPs as SEM.
STEPWISE = ("sem", "isem")


def of_class(instance_class: str, customers: int = 25) -> list[str]:
    """The instances whose first file is of class "R", "RC" or "C"; or "all"."""
    names = thesis_names(customers)
    return [n for n in names if instance_class in ("all", re.split(r"\d", n)[0])]


def type_of(instance: str) -> str:
    """As Table 3.2 writes it: R107_RC1_25 is of type R1_RC_25."""
    first, second, size = instance.split("_")
    return f"{first[:-2]}_{second if second[0] == 'C' else second[:-1]}_{size}"


def closed_by_all(appendix: str, names: Collection[str], *methods: str) -> list[str]:
    times: pd.DataFrame = by_instance(appendix)[[f"{method}_time_s" for method in methods]]
    return [name for name in times.dropna().index if name in names]


def use_of(technique: str, printed: str = "", setting: str = "isem") -> Column:
    printed = printed or f"isem_t_{technique}_pct"
    return Column(f"{technique} used (%)", printed, [setting], f"{technique}_use_pct")
