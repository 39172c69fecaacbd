"""Real Dask clusters on loopback. They need the extra `dask`."""

from contextlib import contextmanager

import pytest


@contextmanager
def cluster_of(n_workers, threads_per_worker=1, **scheduler_kwargs):
    """Yields the client. A nanny restarts each worker that dies."""
    distributed = pytest.importorskip("distributed", reason='run pip install ".[dask]"')
    with (
        distributed.LocalCluster(
            n_workers=n_workers,
            threads_per_worker=threads_per_worker,
            host="127.0.0.1",
            dashboard_address=None,
            # It serves HTTP even with no dashboard, and two tests may want its usual port at once.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", **scheduler_kwargs},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client
