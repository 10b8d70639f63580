import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest


def pytest_sessionstart(session):
    """Before the whole suite, each kind of kernel is compiled once. Its workers would each compile most of them."""
    whole_suite = session.config.args_source != pytest.Config.ArgsSource.ARGS and not session.config.option.keyword
    if whole_suite and not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        session.config.get_terminal_writer().line("Loading the kernels. The first time, that takes some minutes.")
        with ProcessPoolExecutor(min(4, os.cpu_count() or 1), get_context("spawn")) as pool:
            list(pool.map(_load_kernels, [(True, False), (True, True), (False, True), (False, False)]))


def _load_kernels(rules):
    from hybridfjsp.heuristics.local.loading import loaders
    from hybridfjsp.methods import make_method
    from hybridfjsp.models.search import Needs

    needs = Needs(calendar=rules[0], objectives=(0, 1, 2), links=rules[1])
    *searches, pricing = loaders(needs)
    for load in searches if any(rules) else [*searches, pricing]:
        load()
    for name in ("nsga2",) if needs.links else ("nsga2", "imod-gwo", "mo-jaya", "mowpa"):
        make_method(name, {}).compile(needs)


class _Data:
    """Stands in for the folder of benchmark files, and skips a test whose files are not in it."""

    def __truediv__(self, name):
        from benchmarks.public import data_folder

        if not (data_folder() / name).exists():
            pytest.skip(f"the folder of benchmark files has no {name}")
        return data_folder() / name


@pytest.fixture(scope="session")
def data():
    return _Data()
