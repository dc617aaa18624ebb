"""How long a user waits before the first solve, measured in fresh processes."""

import os
import subprocess
import sys
import tempfile

_TIMED = "import time; start = time.perf_counter(); {}; print(time.perf_counter() - start)"
_WARM_UP = "from workbench.methods.warm_up import warm_up; warm_up()"


def startup_figures() -> list[tuple[str, str, bool]]:
    """Each target, the figure reached, and whether it is met. The user's cache is left alone."""
    with tempfile.TemporaryDirectory() as empty_cache:
        importing, _ = _seconds("import workbench", empty_cache)
        first, announces = _seconds(_WARM_UP, empty_cache)
        second, compiles_again = _seconds(_WARM_UP, empty_cache)
    return [
        ("import workbench under 1 s", f"{importing:.2f} s", importing < 1),
        ("first compilation under 60 s", f"{first:.1f} s", first < 60),
        ("it says what it is doing", "yes" if announces else "no", announces),
        ("it happens once", f"the next start takes {second:.1f} s", not compiles_again),
    ]


def _seconds(statement: str, cache: str) -> tuple[float, bool]:
    """The time that the statement takes, and whether it spoke of compiling."""
    done = subprocess.run(
        [sys.executable, "-c", _TIMED.format(statement)],
        env=os.environ | {"NUMBA_CACHE_DIR": cache},
        capture_output=True,
        text=True,
        check=True,
    )
    return float(done.stdout), "Compiling" in done.stderr
