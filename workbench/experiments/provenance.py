"""Which code and which machine made a result."""

import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import psutil

from workbench.api.solving import versions
from workbench.parallel.version import code_version


def libraries() -> str:
    found = versions().items()
    return ", ".join(f"{name} {number}" for name, number in found if name != "routing-workbench")


@cache
def machine() -> str:
    memory = psutil.virtual_memory().total / 1e9
    return f"{_processor()}, {psutil.cpu_count()} cores, {memory:.0f} GB, {platform.system()}"


def origin() -> dict[str, str]:
    """Of a run that ends now."""
    date = f"{datetime.now(UTC):%Y-%m-%d}"
    return {"date": date, "code": code_version(), "libraries": libraries(), "machine": machine()}


def origin_notes(runs: Iterable[Mapping[str, object]]) -> list[str]:
    """A sentence for each version and machine that these runs come from."""
    notes = {
        (f"Stored on {run['date']}" if run["stored"] else "Run now")
        + f": workbench {run['code']}, on {run['machine']}."
        for run in runs
    }
    return sorted(notes)


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
