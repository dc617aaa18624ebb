"""What each technique of SEM is worth: added alone, and left out of all the others."""

import math
from collections.abc import Iterable

import pandas as pd

from workbench.experiments.provenance import origin_notes
from workbench.experiments.table import Key, Table, table_of
from workbench.inputs.settings import TECHNIQUES, Settings
from workbench.results.changes import ADDED, ALL, LEFT_OUT, NONE, baseline_of, changes


def ablation_settings(
    techniques: Iterable[str] = TECHNIQUES, *, left_out: bool = True, **options: object
) -> dict[str, dict[str, object]]:
    """Settings for `run_grid` that show what each technique of SEM is worth.

    Parameters
    ----------
    techniques
        Their names; by default, all.
    left_out
        Also run them all together, and with each left out.
    **options
        Those of `solve`, such as `time_limit`, for every run.

    Returns
    -------
    dict
        The settings, by their labels.

    Raises
    ------
    InputError
        If a technique is unknown.

    Examples
    --------
    >>> list(ablation_settings(["gap"]))
    ['none', 'only gap']
    """
    wanted = Settings.of({"techniques": techniques}).techniques
    chosen = [technique for technique in TECHNIQUES if technique in wanted]
    subsets: dict[str, list[str]] = {NONE: [], **{ADDED + each: [each] for each in chosen}}
    if left_out and len(chosen) > 1:
        subsets[ALL] = chosen
        subsets |= {LEFT_OUT + each: [t for t in chosen if t != each] for each in chosen}
    return {
        label: {**options, "method": "sem", "techniques": subset}
        for label, subset in subsets.items()
    }


def ablation_table(runs: pd.DataFrame) -> Table:
    """Sum up the `runs` that `run_grid` returned for `ablation_settings`.

    Returns a `Table` with each setting's time, routes and use. It has `frame`, `to_csv` and
    `to_latex`.
    """
    proved, by_instance = runs[runs.status == "proved"], changes(runs)
    counts = proved.instance.value_counts()
    common = proved[proved.instance.isin(counts.index[counts == runs.setting.nunique()])]
    rows: dict[str, dict[Key, object]] = {}
    for label, own in runs.groupby("setting", sort=False):
        done, change = own[own.status == "proved"], by_instance[by_instance.setting == label]
        totals = common[common.setting == label].reindex(columns=["seconds", "routes"])
        # A technique that is left out cannot fire: show its use in the run that it is missed from.
        users = proved[proved.setting == ALL] if label.startswith(LEFT_OUT) else done
        use = users.get(f"{label.partition(' ')[2]}_use_pct")
        rows[label] = {
            ("proved", ""): f"{len(done)} of {(own.status != 'not run').sum()}",
            ("against", ""): baseline_of(label),
            ("time", "seconds"): totals.seconds.sum(min_count=1),
            ("time", "change (%)"): change.seconds.mean(),
            ("routes", "enumerated"): totals.routes.sum(min_count=1),
            ("routes", "change (%)"): change.routes.mean(),
            ("use", "% of points"): math.nan if use is None else use.mean(),
        }
    digits = {("time", "seconds"): 2, ("time", "change (%)"): 0, ("use", "% of points"): 0}
    digits |= {("routes", "enumerated"): 0, ("routes", "change (%)"): 0}
    notes = [
        f"Totals cover the instances that every setting proved: "
        f"{', '.join(common.instance.unique()) or 'none'}.",
        "A change is the mean over the instances that both settings proved. The use of a technique "
        'that is left out is its use under "all".',
        *origin_notes(proved.to_dict("records")),
    ]
    return table_of("Techniques of SEM", "setting", rows, digits, notes)
