"""The fronts of earlier runs on the same stops, to set beside the latest."""

from typing import Any, NamedTuple

from workbench.plots.wording import change, number
from workbench.problems.base import Problem
from workbench.results.front import Front

_MOST_KEPT = 3


class _Run(NamedTuple):
    number: int
    front: Front
    #: What the user could have set otherwise.
    choices: dict[str, Any]


class EarlierRuns:
    def __init__(self) -> None:
        self._runs: list[_Run] = []
        self._choices: dict[str, Any] = {}
        self._number = 0

    def begin(self, problem: Problem, choices: dict[str, Any], resumed: Front | None) -> None:
        """A run starts. It replaces the front that it resumes, and those of other problems."""
        facts = {label.split(",")[0]: value for label, value in problem._summary().items()}
        self._choices = {name.replace("_", " "): value for name, value in choices.items()} | facts
        self._runs = [
            run
            for run in self._runs
            if run.front is not resumed and _subject(run.front.problem) == _subject(problem)
        ][-_MOST_KEPT:]
        self._number = 1 + max((run.number for run in self._runs), default=0)

    def keep(self, front: Front) -> None:
        if len(front):
            self._runs.append(_Run(self._number, front, self._choices))

    def forget(self) -> None:
        """All but the latest."""
        self._runs = [run for run in self._runs if run.number == self._number]

    def fronts(self) -> dict[str, Front]:
        """By labels that say how each differs from the latest run."""
        return {self._label(run): run.front for run in self._runs if run.number != self._number}

    def verdict(self, front: Front) -> str:
        """How the best value of each objective has moved since the run before."""
        if not (fronts := self.fronts()) or not len(front):
            return ""
        label, before = fronts.popitem()
        moves = []
        for axis, objective in enumerate(front.objectives):
            best, word = (max, "most") if objective.maximise else (min, "least")
            old, new = (best(each.points[:, axis].tolist()) for each in (before, front))
            moves.append(
                f"{word} {objective.name} {change(old, new) if new != old else 'the same'}"
            )
        return f"Against {label}: {', '.join(moves)}."

    def _label(self, run: _Run) -> str:
        names = run.choices | self._choices
        olds = {n: run.choices.get(n) for n in names if run.choices.get(n) != self._choices.get(n)}
        words = [f"{name} {_in_words(value)}" for name, value in olds.items()][:2]
        return f"run {run.number}" + f" ({', '.join(words)})" * bool(words)


def _subject(problem: Problem) -> tuple[object, ...]:
    return problem._kind, problem.name, [objective.name for objective in problem.objectives]


def _in_words(value: object) -> str:
    return number(value) if isinstance(value, int | float) else str(value or "not set")[:20]
