"""The matrices of an instance, by what their names mean."""

from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.problems.fleets import data
from workbench.reading import headers
from workbench.reading.instance import Instance
from workbench.reading.units import MINUTE, Unit

#: The second objectives that are no matrix, by meaning.
WORDS = {headers.objective_of(word): word for word in data.WORDS}


class Costs:
    """The matrices by name. Each is rounded when it is used, and its rule is then recorded."""

    def __init__(self, instance: Instance, computed: Rounding, given: Rounding) -> None:
        self.rules: list[str] = []
        self._origin, self._units = instance.origin, dict(instance.units)
        self._computed, self._given = computed, given
        self._entries: dict[str, tuple[str, Floats, Rounding]] = {
            name: (name, matrix, self._computed) for name, matrix in instance.distances.items()
        }
        for name, matrix in instance.matrices.items():
            self._entries[headers.objective_of(name)] = name, matrix, given
        durations = [headers.objective_of(name) for name in instance.durations]
        #: The matrix that gives the travel times, if one does.
        self.timer = "time" if "time" in self else next(iter(durations), None)
        self.has_given_times = self.timer is not None or instance.travel is not None
        #: The objectives that vehicles pay for each route and along the distance, by meaning.
        self.charged = {headers.objective_of(n): n for kind in instance.fleet for n in kind.charges}
        for meaning, name in self.charged.items():
            if meaning in self or meaning in WORDS or meaning == "vehicles":
                raise self._origin.error(
                    f"the vehicles' {name!r} has the name of another objective"
                )
        self._lone = self.meanings()[0] if instance.is_one_matrix else "distance"

    def __contains__(self, meaning: str) -> bool:
        return meaning in self._entries

    def meanings(self) -> list[str]:
        """Distance first and time last, as the default objectives take them."""
        return sorted(self._entries, key=lambda each: (each == "time") - (each == "distance"))

    def meaning(self, name: str) -> str:
        meaning = headers.objective_of(name)
        others = {"time": self.timer or "time", "distance": self._lone}
        return meaning if meaning in self else others.get(meaning, meaning)

    def unit(self, meaning: str | None) -> Unit | None:
        return self._units.get(self.name(meaning)) if meaning else None

    def name(self, meaning: str) -> str:
        return (
            self._entries[meaning][0]
            if meaning in self
            else (WORDS | self.charged).get(meaning, meaning)
        )

    def is_along_distance(self, meaning: str) -> bool:
        return meaning in ("distance", *self.charged)

    def matrix(self, meaning: str) -> Floats:
        if meaning in self.charged and "distance" not in self:
            raise self._origin.error(
                f"the vehicles' {meaning} needs coordinates, or a matrix called distance"
            )
        name, matrix, rule = self._entries["distance" if meaning in self.charged else meaning]
        rounded = rule.rounded(matrix)
        if not np.allclose(rounded, matrix, rtol=1e-13, atol=0):
            if rule.rule == "exact":
                raise self._origin.error(
                    f"{name} has more than {rule.decimals} decimals, and rounding is 'exact'"
                )
            self.rules.append(f"{rule.rule}, {rule.decimals} decimal{'s' * (rule.decimals != 1)}")
        return rounded

    def travel(self) -> Floats:
        """The matrix of times. Given ones are not rounded like costs: deadlines are exact."""
        _, matrix, rule = self._entries[self.timer or "time"]
        return matrix if rule is self._given else self.matrix("time")

    def add_time(self, speed: Any) -> None:
        self._entries["time"] = "time", *self._at(speed)
        self.timer, self._units["time"] = "time", MINUTE

    def minutes_at(self, speed: Any) -> Floats:
        minutes, rule = self._at(speed)
        return rule.rounded(minutes)

    def _at(self, speed: Any) -> tuple[Floats, Rounding]:
        """Minutes, at a speed in distance per hour, and how to round them."""
        if not (pace := checked.limit("speed", speed)):
            raise InputError(f"speed must be a number above 0, not {speed!r}")
        if "distance" not in self:
            raise self._origin.error("a speed needs coordinates, or a matrix called distance")
        rule = Rounding(self._computed.rule, max(self._computed.decimals, 3))
        return self.matrix("distance") * 60 / pace, rule
