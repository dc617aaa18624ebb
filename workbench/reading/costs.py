"""The matrices of an instance, by what their names mean."""

from typing import Any

import numpy as np

from workbench.core.arrays import Floats
from workbench.core.errors import InputError
from workbench.inputs import checked
from workbench.inputs.rounding import Rounding
from workbench.reading import headers
from workbench.reading.instance import Instance
from workbench.reading.units import MINUTE, Unit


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
        return self._entries[meaning][0] if meaning in self else meaning

    def matrix(self, meaning: str) -> Floats:
        name, matrix, rule = self._entries[meaning]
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
        """Minutes, at a speed in distance per hour."""
        if not (pace := checked.limit("speed", speed)):
            raise InputError(f"speed must be a number above 0, not {speed!r}")
        if "distance" not in self:
            raise self._origin.error("a speed needs coordinates, or a matrix called distance")
        rule = Rounding(self._computed.rule, max(self._computed.decimals, 3))
        self._entries["time"] = "time", self.matrix("distance") * 60 / pace, rule
        self.timer, self._units["time"] = "time", MINUTE
