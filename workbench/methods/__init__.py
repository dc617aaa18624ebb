"""One way to explore a front in each file. None knows a problem by name."""

from collections.abc import Callable

from workbench.methods.run import Run
from workbench.methods.zones import zones

METHODS: dict[str, Callable[[Run], None]] = {"zones": zones}
