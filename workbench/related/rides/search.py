"""The searches for one plan: our annealing, and the thesis's evolutionary local search."""

import math
from collections.abc import Callable

import numpy as np

from workbench.colgen.bound import NO_CAPS, Goal
from workbench.colgen.record import Record
from workbench.related.rides import annealing, editing, evolution
from workbench.related.rides.construction import rivals
from workbench.related.rides.data import DialARideData, RideOptions
from workbench.related.rides.engine import Engine
from workbench.related.rides.memory import Tour

_STEPS_PER_REQUEST = 2000
_GENERATIONS, _LEARNING_PERIOD = 200, 10
_CONSTRUCTIONS, _MOST_ATTEMPTS = 5, 50
_SLICE = 100  # steps between two looks at the clock
_LAST_WORD = 0.5  # seconds
# In units of the mean distance between stops.
_HOT, _COLD, _LEAST_PENALTY = 0.5, 0.05, 1.5
_CYCLE = 50  # steps, times the square of the number of requests


class Search:
    """One run. It lasts for its iterations or, if there are none, for its time limit."""

    def __init__(self, problem: DialARideData, record: Record, options: RideOptions) -> None:
        self.record, self.deadline, self.options = record, record.deadline, options
        self.engine = Engine(problem, options.seed)
        self.space, self.routes = self.engine.space, self.engine.routes
        self.engine.rank_neighbours()
        self.scale = float(problem._nodes.travel.mean()) or 1.0
        self.done, self.iterations = 0, options.iterations
        if self.iterations is None and self.deadline.remaining == math.inf:
            annealed = options.method == "annealing"
            self.iterations = _STEPS_PER_REQUEST * problem.requests if annealed else _GENERATIONS
        self._offered, self._generations = math.inf, 0
        self._penalty = _LEAST_PENALTY

    @property
    def progress(self) -> float:
        """The share of the run that is over."""
        if self.iterations:
            return self.done / self.iterations
        elapsed = self.deadline.elapsed
        return elapsed / (elapsed + self.deadline.remaining)

    @property
    def has_plan(self) -> bool:
        return bool(self.space["best_score"] < math.inf)

    def optimize(self, goal: Goal) -> None:
        self._aim_at(goal)
        with self.record.step("search", goal, "construction"):
            if not self.start():
                return
        with self.record.step("search", goal, self.options.method):
            if self.options.method == "els":
                self._evolve(generations=math.inf)
            else:
                self._anneal_in_cycles()

    def _anneal_in_cycles(self) -> None:
        """Each ends by polishing the best plan, with a generation of ELS and a cold spell."""
        while self.progress < 1:
            self.cool(0.98, before_slice=self._steer_price)
            self._evolve(generations=1)
            self.engine.restore(self.space["best"])
            self.cool(1, _COLD, _COLD / 10, length=0.02)

    def start(self) -> bool:
        """Take up the best of five constructed plans, or else the first that annealing finds."""
        self.record.phase = "construction"
        openers = self.engine.openers
        apart = ~openers & ~openers.T & ~np.eye(len(openers), dtype=bool)
        if len(group := rivals(apart)) > self.engine.vehicles:
            names = ", ".join(str(each + 1) for each in group)
            self.deadline.expire(
                f"infeasible: no two of the requests {names} can share a vehicle, "
                f"and the fleet is {self.engine.vehicles}"
            )
            return False
        built = 0
        for _ in range(_MOST_ATTEMPTS):
            built += self.engine.construct(self.deadline.flag)
            self.offer_best()
            if built == _CONSTRUCTIONS or self.deadline.elapsed > self.deadline.remaining / 4:
                break
        self.engine.restore(self.space["best"] if built else self.engine.blank())
        return self.has_plan or self._serve_all()

    def _serve_all(self) -> bool:
        """Anneal until no request is left out, and name those that are if the run ends first."""
        self.record.phase, steps = "annealing", 0
        most = _STEPS_PER_REQUEST * self.engine.requests if self.iterations else math.inf
        fewest = list(range(1, self.engine.requests + 1))
        with self.engine.changed(robust=False, price=0.0):
            while not self.has_plan and steps < most:
                self._anneal(_HOT * (_COLD / _HOT) ** (steps % 20_000 / 20_000))
                steps += _SLICE
                left = self.space["kept_pool"][: self.space["unserved"]].tolist()
                fewest = min(fewest, sorted(left), key=len)
                # Stopping a little early leaves the last word to us, and not to the clock.
                if self.deadline.remaining < min(self.deadline.elapsed / 4, _LAST_WORD):
                    break
        if self.has_plan:
            tour = self.space["best"].copy()
            self.engine.set(best_score=math.inf)
            self.take_up(tour)
            return True
        names = ", ".join(map(str, fewest))
        self.deadline.expire(
            f"no plan was found: beside the others, the fleet of {self.engine.vehicles} had no "
            f"room for request{'s' * (len(fewest) > 1)} {names}. That is not a proof; "
            "try more time or more vehicles"
        )
        return False

    def take_up(self, tour: Tour) -> None:
        self.engine.restore(tour)
        editing.remember(self.space, self.routes)

    def cool(
        self,
        until: float,
        hot: float = _HOT,
        cold: float = _COLD,
        length: float = 1,
        before_slice: Callable[[float], None] | None = None,
    ) -> None:
        """One cycle of annealing, which ends at this progress unless it is long enough before."""
        self.record.phase = "annealing"
        begin, first = self.progress, self.done
        steps = length * _CYCLE * max(self.engine.requests, 10) ** 2
        while self.progress < until:
            share = max((self.progress - begin) / (until - begin), (self.done - first) / steps)
            if share >= 1:
                break
            if before_slice:
                before_slice(share)
            self._anneal(hot * (cold / hot) ** share)
            self.done += _SLICE

    def _anneal(self, temperature: float) -> None:
        """A slice of steps. Leaving requests out gets dearer for as long as it lasts."""
        penalty = self._penalty * self.scale + self.space["price"]
        annealing.anneal(
            self.space, self.routes, _SLICE, temperature * self.scale, penalty, self.deadline.flag
        )
        factor = 1.1 if self.space["unserved"] else 0.98
        self._penalty = min(max(self._penalty * factor, _LEAST_PENALTY), 1e6)
        self.offer_best()

    def _aim_at(self, goal: Goal) -> None:
        first, second = self.record.objectives
        longest = self.engine.problem._longest_plan + 1
        overwhelming = 1e6 * longest
        weight, reward = (
            w / float(o.unit) for w, o in zip(goal.weights, (first, second), strict=True)
        )
        reward = min(reward / weight, overwhelming) if weight else overwhelming
        least = second.value(goal.caps[1]) if goal.caps[1] < 0 else 0
        most_cost = first.value(goal.caps[0]) + 4e-7 if goal.caps[0] < NO_CAPS[0] else math.inf
        robust = reward > 0 or least > 0
        self.engine.set(
            robust=robust, reward=reward, forbidden=2 * (reward + longest), most_cost=most_cost,
            most_risk=-math.log(least - 4e-7) if least else math.inf, price=self.scale * robust,
        )  # fmt: skip

    def _steer_price(self, share: float) -> None:
        """Move the price of risk towards its worth in the goal, or away from a broken limit."""
        space = self.space
        if space["robust"]:
            worth = space["reward"] * max(math.exp(-space["risk"]), 0.1)
            ceiling = 10 * self.scale * 1000**share
            rises = space["risk"] > space["most_risk"] or (
                space["cost"] <= space["most_cost"] and space["price"] < worth
            )
            price = space["price"] * (1.1 if rises else 1 / 1.1)
            space["price"] = min(max(price, self.scale / 100), ceiling)

    def _evolve(self, generations: float) -> None:
        """Generations of ELS, from the best plan."""
        self.record.phase, space, flag = "els", self.space, self.deadline.flag
        self.engine.restore(space["best"])
        with self.engine.changed(price=space["reward"]):
            evolution.descend(space, self.routes, flag)
            parent, heir = self.engine.tour(), self.engine.blank()
            last = self._generations + generations
            self.offer_best()
            while self._generations < last and self.progress < 1:
                evolution.generation(space, self.routes, parent, heir, flag)
                parent, heir = heir, parent
                self.done += 1
                self._generations += 1
                if self.options.learning and self._generations % _LEARNING_PERIOD == 0:
                    self._learn()
                self.offer_best()

    def _learn(self) -> None:
        rates = self.space["successes"] / np.maximum(self.space["runs"], 1)
        if rates.max() > 0:
            self.engine.set(chance=np.maximum(0.05, 0.95 * rates / rates.max()))
        self.engine.set(runs=0, successes=0)

    def offer_best(self) -> None:
        """Enter the best plan if it is new, and unwind if the run must end."""
        if self.space["best_score"] < self._offered:
            self._offered = self.space["best_score"]
            self.record.offer(self.engine.plan(self.space["best"]))
        self.deadline.check()
