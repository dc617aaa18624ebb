"""Seeded Hypothesis runs, and the public data sets."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
# Shrinking a failure can take minutes, so only the thorough profile does it.
_PHASES = [Phase.explicit, Phase.generate]
settings.register_profile("seeded", derandomize=True, max_examples=100, phases=_PHASES, **_COMMON)
# For a hunt after changing a solver: pytest --hypothesis-profile=thorough
settings.register_profile("thorough", derandomize=False, max_examples=1500, **_COMMON)
settings.load_profile("seeded")
# Hypothesis also draws from the constants of whichever modules are loaded, which would make a
# test's cases depend on the tests that ran before it. It has no setting for this.
if hasattr(providers, "_get_local_constants"):
    providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture
def data_folder():
    if "WORKBENCH_DATA" not in os.environ:
        pytest.skip("needs the public data sets: set WORKBENCH_DATA")
    return Path(os.environ["WORKBENCH_DATA"])
