"""The options of the methods that work on a decomposition. `solve` says what each means."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from workbench.core.errors import InputError
from workbench.inputs.options import Options, ranged, require_choice

Technique = Literal["gap", "lb", "valid", "save", "mult_dual", "bidir"]
Labeling = Literal["auto", "one-way", "two-way"]
IntegerMaster = Literal["search", "mip"]
Stabilisation = Literal["auto", "smoothing", "slacks", "none"]
When = Literal["auto", "always", "never"]
CompletionBound = Literal["g", "f"]
ArcFormulation = Literal["two-index", "commodity-flow"]

TECHNIQUES: tuple[str, ...] = get_args(Technique)


@dataclass(frozen=True)
class Settings(Options):
    method: str = "auto"
    solver: str = "highs"
    techniques: frozenset[str] = frozenset()
    ng_size: int = ranged(8, 1)
    max_col: int = ranged(30_000, 1)
    dual_weights: tuple[float, ...] = (0, 0.25, 0.5, 0.75, 1)
    labeling: Labeling = "auto"
    integer_master: IntegerMaster = "search"
    stabilisation: Stabilisation = "auto"
    cuts: When = "auto"
    branching: When = "auto"
    completion: CompletionBound = "g"
    formulation: ArcFormulation = "two-index"
    threads: int = ranged(1, 1)
    local_search: bool | None = None
    seed: int = 0
    iterations: int | None = ranged(None, 1)

    def as_plain(self) -> dict[str, object]:
        lists = {"techniques": sorted(self.techniques), "dual_weights": list(self.dual_weights)}
        return super().as_plain() | lists

    def __post_init__(self) -> None:
        super().__post_init__()
        named = [self.techniques] if isinstance(self.techniques, str) else self.techniques
        try:
            techniques, weights = frozenset(named), tuple(self.dual_weights)
        except TypeError:
            raise InputError("techniques and dual_weights must each be a list or set") from None
        for technique in techniques:
            require_choice("technique", technique, TECHNIQUES)
        if self.threads > 1 and self.solver != "highs":
            raise InputError(f"threads above 1 need the solver 'highs', not {self.solver!r}")
        if not weights or not all(isinstance(w, Real) and 0 <= float(w) <= 1 for w in weights):
            raise InputError(f"dual_weights must be numbers from 0 to 1, not {weights!r}")
        object.__setattr__(self, "techniques", techniques)
        object.__setattr__(self, "dual_weights", tuple(map(float, weights)))
