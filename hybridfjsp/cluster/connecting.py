"""The way in to a cluster. Dask is an extra, and is imported only here and only when it is asked for."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from hybridfjsp.cluster.pool import Pool
from hybridfjsp.models.basics.errors import InputError, quoted

COMPILING_SECONDS = 90.0  # how long the first worker that is ready waits for the rest; they can join later


@contextmanager
def connected(address: str) -> Iterator[Pool]:
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the cluster is {quoted(address)}; give a scheduler's address, such as tcp://127.0.0.1:8786")
    if find_spec("distributed") is None:
        raise InputError(
            'a cluster needs Dask, which is not installed; install the extra with pip install ".[cluster]" '
            'in the source folder of hybridfjsp, or run pip install "dask[distributed]"'
        )
    import dask.config

    from hybridfjsp.cluster.dask_pool import DaskPool

    pool = DaskPool(address.strip())
    log = logging.getLogger("distributed.client")  # it would print a traceback for each loss that the pool handles
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "2GB"}):  # a shop may be large
            pool.connect()
            yield pool
    finally:
        pool.close()
        log.setLevel(level)
