"""Finds or starts the Dask scheduler of a run."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from srbase import InputError, how_to_install
from srpipe.execution.settings import RunnerSettings

_CONNECT_SECONDS = 10
# The driver alone reports failures, and answers the Ctrl-C that a terminal sends to its workers too.
_QUIET_WORKER = """
import logging, signal
logging.disable()
signal.signal(signal.SIGINT, signal.SIG_IGN)
"""


@contextmanager
def scheduler_address(settings: RunnerSettings) -> Iterator[str]:
    """That of the user's scheduler, or else of a cluster on loopback that lasts as long as the block."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise InputError(f"--runner dask needs the dask extra: {how_to_install('dask')}") from None
    if settings.address:
        try:
            Client(settings.address, timeout=_CONNECT_SECONDS, set_as_default=False).close()
        except (OSError, ValueError) as error:
            raise InputError(f"{settings.address}: no Dask scheduler answers ({error})") from None
        yield settings.address
        return
    with LocalCluster(
        n_workers=settings.workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
        preload=[_QUIET_WORKER],
    ) as cluster:
        yield str(cluster.scheduler_address)
