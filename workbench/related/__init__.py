"""Five problems beside the routing ones. Each class's help lists its options.

`optimize`, `solve`, `check` and `load` take them as they take any other problem.
"""

from typing import Any

from workbench.related.table import CLASS_NAMES, class_of

__all__ = list(CLASS_NAMES.values())


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> Any:
    for kind, class_name in CLASS_NAMES.items():
        if name == class_name:
            return class_of(kind)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
