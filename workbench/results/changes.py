"""The runs of an ablation, each against its baseline."""

import pandas as pd

NONE, ALL, ADDED, LEFT_OUT = "none", "all", "only ", "without "


def changes(runs: pd.DataFrame) -> pd.DataFrame:
    """For each setting and instance, the change in `seconds` and `routes`, in per cent.

    A technique left out is compared with "all", and the rest with "none". Both runs must be proved.
    """
    proved = runs[runs.status == "proved"].reindex(
        columns=["setting", "instance", "seconds", "routes"]
    )
    pairs = proved.assign(baseline=proved.setting.map(baseline_of).astype(str)).merge(
        proved.rename(columns={"setting": "baseline"}), on=["baseline", "instance"]
    )
    for name in ("seconds", "routes"):
        ours, base = pairs[f"{name}_x"], pairs[f"{name}_y"]
        pairs[name] = 100 * (ours - base) / base.where(base > 0)
    return pairs[["setting", "baseline", "instance", "seconds", "routes"]]


def baseline_of(label: str) -> str:
    return "" if label == NONE else ALL if label.startswith(LEFT_OUT) else NONE
