"""What a benchmark aims at, and the figure that its runs reach."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from statistics import geometric_mean

import pandas as pd

from workbench.experiments.simulation import simulated_speed_up

#: The figure in words, and whether it meets the target; None if it is only reported.
Reached = tuple[str, bool | None]


@dataclass(frozen=True)
class Target:
    text: str
    reached: Callable[[pd.DataFrame], Reached]
    instances: Collection[str] | None = None
    setting: str | None = None

    def of(self, setting: str) -> "Target":
        """The target for the runs of one setting alone."""
        return replace(self, text=f"{setting}: {self.text}", setting=setting)

    def among(self, instances: Collection[str]) -> "Target":
        return replace(self, instances=instances)

    def judge(self, runs: pd.DataFrame) -> Reached:
        runs = runs[runs.status != "not run"]
        if self.instances is not None:
            runs = runs[runs.instance.isin(self.instances)]
        if self.setting is not None:
            runs = runs[runs.setting == self.setting]
        if runs.empty:
            return "not run", False
        return self.reached(runs) if runs.seconds.notna().any() else ("every run failed", False)


def proved(count: int, within: float, what: str = "") -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        done = runs[(runs.status == "proved") & (runs.seconds <= within)]
        text = f"{len(done)} of {len(runs)}"
        if len(done):
            slowest = done.loc[done.seconds.idxmax()]
            text += f"; slowest {slowest.seconds:.2f} s ({slowest.instance})"
        return text, len(done) >= count

    return Target(f"{what or count} proved within {within:g} s{' each' * (count > 1)}", reached)


def in_all(seconds: float, what: str = "all") -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        total, unproved = runs.seconds.sum(), (runs.status != "proved").sum()
        text = f"{total:.1f} s" + f", with {unproved} not proved" * bool(unproved)
        return text, bool(total <= seconds and not unproved)

    return Target(f"{what} proved in {seconds:g} s in all", reached)


def median_time(seconds: float) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        median = runs.seconds.where(runs.status == "proved", math.inf).median()
        return f"{median:.2f} s", bool(median < seconds)

    return Target(f"median time to a proof under {seconds:g} s", reached)


def proves_as_much(setting: str, rival: str) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        if (failed := runs[(runs.setting == rival) & (runs.status == "failed")]).size:
            return f"{rival} failed: {failed.reason.iloc[0]}", False
        done = runs[runs.status == "proved"]
        ours, theirs = (set(done.instance[done.setting == each]) for each in (setting, rival))
        missed = f"; not {', '.join(sorted(theirs - ours))}" * bool(theirs - ours)
        return f"{len(ours)} against {len(theirs)}{missed}", theirs <= ours

    return Target(f"{setting} proves all that {rival} proves", reached)


def memory(gigabytes: float) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        worst = runs.loc[runs.peak_gb.idxmax()]
        return f"{worst.peak_gb:.2f} GB ({worst.instance})", bool(worst.peak_gb <= gigabytes)

    return Target(f"no run above {gigabytes:g} GB", reached)


def share_of_published(share: float, times: pd.Series) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        timed, unproved = runs.dropna(subset="seconds"), (runs.status != "proved").sum()
        ours, theirs = geometric_mean(timed.seconds), geometric_mean(times[timed.instance])
        text = f"{ours:.2f} s against {theirs:.1f} s on other hardware: {ours / theirs:.3f}"
        if unproved:
            text += f", or more: {unproved} not proved"
        return text, bool(ours <= share * theirs and not unproved)

    return Target(f"geometric mean time at most {share:g} of the published one", reached)


def faster(setting: str, rival: str, mean: float, least: float = 0) -> Target:
    """A rival that hit its limit counts for the time it had, which understates the ratio."""

    def reached(runs: pd.DataFrame) -> Reached:
        ours = runs[runs.setting == setting].set_index("instance")
        theirs = runs[(runs.setting == rival) & (runs.status != "failed")].set_index("instance")
        ratios = (theirs.seconds / ours.seconds[ours.status == "proved"]).dropna()
        if ratios.empty:
            return "no pair of runs to compare", False
        overall, cut_short = geometric_mean(ratios), (theirs.status == "stopped").sum()
        text = (
            f"{overall:.1f} times on {len(ratios)} of {len(ours)}; least {ratios.min():.1f} "
            f"({ratios.idxmin()}); {rival} stopped early on {cut_short}"
        )
        return text, bool(overall >= mean and ratios.min() >= least and len(ratios) == len(ours))

    never = ", and never slower" * (least >= 1)
    return Target(f"{setting} {mean:g} times faster than {rival} in geometric mean{never}", reached)


def at_most_slower(setting: str, rival: str, seconds: float) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        times = runs[runs.status == "proved"].pivot(index="instance", columns="setting")["seconds"]
        more = times.reindex(columns=[setting, rival]).diff(-1, axis=1)[setting].dropna()
        if more.empty:
            return "no pair of runs to compare", False
        is_met = more.max() <= seconds and len(more) == runs.instance.nunique()
        return f"at most {more.max():.2f} s ({more.idxmax()})", bool(is_met)

    return Target(f"{setting} at most {seconds:g} s slower than {rival}", reached)


def simulated(workers: int) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        fronts = runs.set_index("instance").result.dropna()
        gains = fronts.map(lambda front: simulated_speed_up(front.trace, workers))
        each = f"{gains.min():.1f} ({gains.idxmin()}) to {gains.max():.1f} ({gains.idxmax()})"
        return f"{geometric_mean(gains):.1f} times in geometric mean; {each}", None

    return Target(f"a simulation of {workers} workers", reached)


def bounds(what: str) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        lines = [
            f"{run.instance}: "
            + (
                f"optimum {run.value:g}"
                if run.status == "proved"
                else f"{run.bound:g} to {run.value:g}"
            )
            for run in runs.fillna({"bound": 0, "value": float("inf")}).itertuples()
        ]
        return "\n".join(lines), None

    return Target(f"bounds for {what}", reached)


def mean_gap(
    percent: float | None,
    best: Mapping[str, float],
    what: str = "best known",
    worst: float = math.inf,
) -> Target:
    """Over the instances in `best`. Without `percent`, the figure is only reported."""

    def reached(runs: pd.DataFrame) -> Reached:
        known = runs.instance.map(dict(best))
        gaps = (100 * (runs.value.astype(float) / known - 1)).set_axis(runs.instance)
        missing, gaps = gaps.isna().sum(), gaps.dropna()
        if gaps.empty:
            return "no plan", None if percent is None else False
        text = f"{gaps.mean():.3f}% on {len(gaps)}; worst {gaps.max():.2f}% ({gaps.idxmax()})"
        text += f"; no plan for {missing}" * bool(missing)
        return text, None if percent is None else bool(
            gaps.mean() <= percent and gaps.max() <= worst and not missing
        )

    aim = "" if percent is None else f" at most {percent:g}%"
    return Target(
        f"mean gap to {what}{aim}" + f", none above {worst:g}%" * (worst < math.inf),
        reached,
        list(best),
    )


def shares(column: str, summary: str, percent: float | None, worst: float = math.inf) -> Target:
    """The "mean" or "median" of the runs' `gap` or `distance`, and the largest; in percent."""

    def reached(runs: pd.DataFrame) -> Reached:
        values = 100 * runs.set_index("instance")[column].astype(float).fillna(math.inf)
        figure = values.agg(summary)
        text = f"{figure:.2f}% on {len(values)}; worst {values.max():.2f}% ({values.idxmax()})"
        return text, None if percent is None else bool(figure <= percent and values.max() <= worst)

    aim = "" if percent is None else f" at most {percent:g}%"
    return Target(
        f"{summary} {column}{aim}" + f", none above {worst:g}%" * (worst < math.inf), reached
    )


def nearer(setting: str, rival: str, share: float) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        ours, theirs = (runs.distance[runs.setting == each].mean() for each in (setting, rival))
        return f"{ours:.2%} against {theirs:.2%}", bool(ours <= share * theirs)

    return Target(f"mean distance of {setting} at most {share:g} of {rival}'s", reached)


def counted(count: int, what: str, holds: Callable[[pd.DataFrame], pd.Series]) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        return f"{holds(runs).sum()} of {len(runs)}", bool(holds(runs).sum() >= count)

    return Target(f"{count} {what}", reached)


def sizes(printed: pd.Series, table: str, offset: int = 0) -> Target:
    def reached(runs: pd.DataFrame) -> Reached:
        ours = runs[runs.status == "proved"].set_index("instance").points - offset
        both = pd.DataFrame({"ours": ours, "printed": printed}).dropna()
        differing = both[both.ours != both.printed]
        lines = [f"{len(both) - len(differing)} of {len(both)} the same"]
        lines += [f"{name}: {a:g}, printed {b:g}" for name, a, b in differing.itertuples()]
        return "\n".join(lines), None

    return Target(f"front sizes{f' less {offset}' * bool(offset)} against {table}", reached)
