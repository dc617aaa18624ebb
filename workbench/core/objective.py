"""The link between the integers that the solvers minimise and the user's units."""

import math
from dataclasses import dataclass
from fractions import Fraction


def as_fraction(value: float) -> Fraction:
    """The decimal that the user meant: 0.3 for both `0.3` and `0.1 + 0.2`."""
    return Fraction(int(value)) if value == int(value) else Fraction(f"{float(value):.15g}")


@dataclass(frozen=True)
class Objective:
    """One axis of a front.

    Attributes
    ----------
    name
        What it measures.
    unit
        The user's value of one integer step.
    maximise
        If true, the solvers minimise its negative.
    """

    name: str
    unit: Fraction = Fraction(1)
    maximise: bool = False

    @property
    def step(self) -> Fraction:
        """The user's value of a cost of 1, with its sign."""
        return -self.unit if self.maximise else self.unit

    def value(self, cost: int) -> float:
        """An integer cost in the user's units: an int if every value is one."""
        whole = int(-cost if self.maximise else cost) * self.unit.numerator
        return whole if self.unit.denominator == 1 else whole / self.unit.denominator

    def cap(self, value: float) -> int:
        """The greatest integer cost that is no worse than the user's `value`."""
        return math.floor(as_fraction(value) / self.step)


Objectives = tuple[Objective, Objective]
