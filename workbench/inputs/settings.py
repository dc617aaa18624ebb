"""The options of a run. docs/methods.md says which method reads which."""

from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from workbench.core.errors import InputError

TECHNIQUES = ("gap", "lb", "valid", "save", "mult_dual", "bidir")
_CHOICES = {
    "labeling": ("auto", "one-way", "two-way"),
    "integer_master": ("search", "mip"),
    "stabilisation": ("auto", "smoothing", "slacks", "none"),
    "cuts": ("auto", "always", "never"),
    "branching": ("auto", "always", "never"),
    "completion": ("g", "f"),
    "formulation": ("two-index", "commodity-flow"),
}


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


@dataclass(frozen=True)
class Settings:
    solver: str = "highs"
    techniques: frozenset[str] = frozenset()
    ng_size: int = 8
    max_col: int = 30_000
    dual_weights: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 1)
    labeling: str = "auto"
    integer_master: str = "search"
    stabilisation: str = "auto"
    cuts: str = "auto"
    branching: str = "auto"
    completion: str = "g"
    formulation: str = "two-index"
    threads: int = 1

    @staticmethod
    def of(options: dict[str, Any]) -> "Settings":
        known = list(Settings.__dataclass_fields__)
        for name in options.keys() - known:
            hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, known, 1))
            raise InputError(f"unknown option {name!r}{hint}")
        return Settings(**options)

    def __post_init__(self) -> None:
        named = [self.techniques] if isinstance(self.techniques, str) else self.techniques
        try:
            object.__setattr__(self, "techniques", frozenset(named))
            object.__setattr__(self, "dual_weights", tuple(self.dual_weights))
        except TypeError:
            raise InputError("techniques and dual_weights must each be a list or set") from None
        for technique in self.techniques:
            require_choice("technique", technique, TECHNIQUES)
        for name, choices in _CHOICES.items():
            require_choice(name, getattr(self, name), choices)
        for name in ("ng_size", "max_col", "threads"):
            value = getattr(self, name)
            if not isinstance(value, Integral) or value < 1:
                raise InputError(f"{name} must be a whole number, 1 or more, not {value!r}")
            object.__setattr__(self, name, int(value))
        if self.threads > 1 and self.solver != "highs":
            raise InputError(f"threads above 1 need the solver 'highs', not {self.solver!r}")
        weights = self.dual_weights
        if not weights or not all(isinstance(w, Real) and 0 <= float(w) <= 1 for w in weights):
            raise InputError(f"dual_weights must be numbers from 0 to 1, not {weights!r}")
        object.__setattr__(self, "dual_weights", tuple(map(float, weights)))
