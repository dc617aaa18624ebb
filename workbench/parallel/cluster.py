"""Where runs take place."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from logging import CRITICAL
from numbers import Integral

import dask
from distributed import Client, LocalCluster

from workbench.core.errors import InputError

_LOOPBACK = "127.0.0.1"
# Dask's profiler and its eager release of memory both slow a timed run.
_UNDISTURBED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
}
_LASTING = {
    "distributed.worker.daemon": False,  # so that a run of a grid can start workers of its own
    # Or a worker is given up for good if it happens to be restarting 15 s after it once died.
    "distributed.deploy.lost-worker-timeout": "8760h",
}


def dask_setup(_worker: object) -> None:
    """Dask calls this in each of our workers. Ctrl-C reaches them too, but is for the caller."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def local_cluster(workers: int = 1) -> Iterator[Client]:
    """The Dask client of so many processes, for a `with` block: on loopback, with no dashboard.

    Each has one thread. Raises `InputError` unless `workers` is a whole number, 1 or more.
    """
    if not isinstance(workers, Integral) or workers < 1:
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    with ExitStack() as stack:
        stack.enter_context(dask.config.set(_UNDISTURBED | _LASTING))
        cluster = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
            memory_limit=0,  # a run has its own limit, at which it keeps what it has proved
            preload=[__name__],
            silence_logs=CRITICAL,
        )
        stack.enter_context(cluster)
        yield stack.enter_context(Client(cluster, set_as_default=False))


@contextmanager
def connected(client: Client | str | None, workers: int) -> Iterator[Client]:
    """The caller's client, left open; one for the caller's address; or a local cluster."""
    if isinstance(client, Client):
        if client.status != "running":
            raise InputError(f"the Dask client is {client.status}")
        yield client
    elif client is None:
        with local_cluster(workers) as local:
            yield local
    elif isinstance(client, str):
        try:
            remote = Client(client, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {client}: {error}") from None
        with remote:
            yield remote
    else:
        raise InputError(f"client must be a Dask Client or an address, not {client!r}")
