import pytest

from workbench.experiments import local_cluster


@pytest.fixture(scope="session")
def client():
    """A real scheduler and two worker processes, on loopback."""
    with local_cluster(2) as running:
        yield running
