"""Which code a process runs."""

import hashlib
import sys
from functools import cache
from pathlib import Path

_NOT_SOLVER = {"_shipped", "cli", "experiments", "plots", "widgets"}


@cache
def code_version() -> str:
    """The release, and a digest of the solver's source that tells edited copies apart."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(path.relative_to(package).parts for path in package.rglob("*.py")):
        if name[0] not in _NOT_SOLVER:
            digest.update(package.joinpath(*name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{sys.modules['workbench'].__version__}+{digest.hexdigest()[:10]}"
