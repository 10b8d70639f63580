"""Runs methods on the workers of a Dask cluster."""

from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hybridfjsp.models.search import Method


def on_cluster(method: "Method", address: str | None) -> AbstractContextManager["Method"]:
    """The method itself where there is no address."""
    if address is None:
        return nullcontext(method)
    from hybridfjsp.cluster.spreading import spread

    return spread(method, address)
