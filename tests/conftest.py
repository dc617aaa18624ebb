"""Seeded Hypothesis runs, and the public data sets."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

from workbench import datasets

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

_PUBLIC_SETS = os.environ.get("WORKBENCH_DATA")


@pytest.fixture(autouse=True, scope="session")
def _as_in_a_fresh_clone(tmp_path_factory):
    """A test sees the public sets only if it asks for `data_folder`."""
    empty = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("WORKBENCH_DATA", raising=False)
        patch.setattr(datasets, "_user_cache", lambda: empty)
        yield


@pytest.fixture
def data_folder(monkeypatch):
    if not _PUBLIC_SETS:
        pytest.skip("needs the public data sets: set WORKBENCH_DATA")
    monkeypatch.setenv("WORKBENCH_DATA", _PUBLIC_SETS)
    return Path(_PUBLIC_SETS)


@pytest.fixture(scope="session")
def client():
    """A real scheduler and two worker processes, on loopback."""
    from workbench.experiments import local_cluster

    with local_cluster(2) as running:
        yield running
