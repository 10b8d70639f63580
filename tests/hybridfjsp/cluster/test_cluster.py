import os
import pickle
import re
import socket
import sys
from pathlib import Path

import pytest

import hybridfjsp as hf
from hybridfjsp import experiments
from hybridfjsp.cli import run
from tests.loopback_cluster import LoopbackCluster
from tests.random_shops import random_shop

pytest.importorskip("distributed")

SHOP = hf.read("demo")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with LoopbackCluster(tmp_path_factory.mktemp("cluster")) as started:
        yield started


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:  # bound, so that nobody else can listen there
        reserved.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{reserved.getsockname()[1]}"


def points(result):
    return [(schedule.makespan, schedule.energy) for schedule in result.front]


def once_under_way(action, seen):
    """A progress function that acts when the first plans have come home."""

    def progress(state):
        if state.makespan is not None and not seen:
            seen.append(state)
            action()

    return progress


def test_hybrid_repeats_under_iterations_and_brings_its_proofs_home(cluster):
    options = {"cluster": cluster.fill(2), "iterations": 4}
    assert hf.solve(SHOP, **options).front == hf.solve(SHOP, **options).front
    tiny = hf.Instance(SHOP.machines, SHOP.jobs[:1])
    spread = hf.solve(tiny, cluster=cluster.address, time_limit=60)
    assert (spread.status, points(spread)) == ("optimal", points(hf.solve(tiny, method="exact", time_limit=60)))


@pytest.mark.parametrize("method", ["hybrid", "nsga2"])
def test_the_trips_of_a_shop_with_assembly_people_and_vehicles_come_home(cluster, method):
    shop = random_shop(3, jobs=6, assembly=True, resources=True, vehicles=True)
    plan = hf.solve(shop, method=method, iterations=2, cluster=cluster.fill(2)).recommended
    assert hf.validate(shop, plan)
    assert len(plan.vehicles) == len(plan.trips) > 0


def test_every_thread_gets_a_pack_also_from_a_method_with_one(cluster):
    stats = hf.solve(SHOP, method="nsga2", iterations=3, cluster=cluster.fill(2)).stats
    assert (stats["workers"], stats["evaluations"]) == (2, 2 * 100 * (1 + 3))


def test_ctrl_c_gives_the_best_so_far(cluster):
    def press():
        raise KeyboardInterrupt

    seen = []
    with pytest.raises(hf.Interrupted) as caught:
        hf.solve(SHOP, time_limit=600, cluster=cluster.fill(2), progress=once_under_way(press, seen))
    assert caught.value.result.front[0].makespan <= seen[0].makespan


def test_packs_give_the_result_of_one_computer_though_a_worker_is_killed(cluster):
    options, seen = {"method": "imod-gwo", "iterations": 450, "seed": 3}, []
    spread = hf.solve(SHOP, cluster=cluster.fill(2), progress=once_under_way(cluster.kill_worker, seen), **options)
    here = hf.solve(SHOP, **options)
    assert seen[0].fraction < 1
    assert (spread.front, spread.stats["evaluations"]) == (here.front, here.stats["evaluations"])


def test_a_study_survives_its_worker_and_carries_a_users_function(cluster, tmp_path):
    marker = str(tmp_path / "may live")

    def fatal_once(instance, seed, iterations):
        if not os.path.exists(marker):  # noqa: PTH110
            os.mkdir(marker)  # noqa: PTH102
            os._exit(1)
        return hf.solve(instance, method="nsga2", seed=seed, iterations=iterations, parameters={"population": 10})

    options = {"methods": ["nsga2", fatal_once], "runs": 2, "iterations": 5}
    spread = experiments.compare(SHOP, cluster=cluster.fill(2), output=tmp_path / "spread", **options)
    assert sum(worker.poll() is not None for worker in cluster.workers) == 1
    here = experiments.compare(SHOP, output=tmp_path / "here", **options)
    assert spread.tables["failures"].empty
    assert all(table.equals(spread.tables[name]) for name, table in here.tables.items())


def test_a_timed_search_ends_with_its_finished_work_though_its_only_worker_is_killed(cluster):
    seen, address = [], cluster.fill(max(1, sum(worker.poll() is None for worker in cluster.workers)))
    kill_all = once_under_way(lambda: [cluster.kill_worker() for _ in cluster.workers[:]], seen)
    result = hf.solve(SHOP, time_limit=1.5, cluster=address, progress=kill_all)  # a warning would be an error
    assert result.front[0].makespan <= seen[0].makespan
    assert result.front[-1].energy <= seen[0].energy
    assert result.stats["seconds"] < 30  # it has not waited out the minute that a dead worker gets to come back


def test_a_worker_with_another_version_is_named(cluster, tmp_path):
    (tmp_path / "hybridfjsp").mkdir()
    (tmp_path / "hybridfjsp" / "__init__.py").write_text('__version__ = "0.0.1"')
    address = cluster.fill(len(cluster.workers) + 1, package_folder=tmp_path)
    with pytest.raises(hf.InputError, match=r"worker tcp://127.0.0.1:\d+ has hybridfjsp 0.0.1 .* install the same"):
        hf.solve(SHOP, cluster=address)
    cluster.kill_worker()


def test_another_python_is_named_by_a_probe_that_holds_no_bytecode(cluster, monkeypatch):
    from hybridfjsp.cluster.dask_pool import _PROBE

    function, *arguments = pickle.loads(pickle.dumps(_PROBE))  # plain pickle refuses code
    python = "Python {}.{}".format(*sys.version_info)
    assert function.__module__ == "builtins"
    assert function(*arguments).endswith(python)
    monkeypatch.setattr("platform.python_version_tuple", lambda: ("3", "99", "0"))
    with pytest.raises(hf.InputError, match=f"the scheduler at .* on {python}, but this computer .* on Python 3.99;"):
        hf.solve(SHOP, cluster=cluster.address)


def test_every_suggested_dask_command_listens_on_loopback(closed_port, monkeypatch, tmp_path):
    monkeypatch.setattr("hybridfjsp.cluster.dask_pool.FIRST_WORKER_SECONDS", 0)
    with LoopbackCluster(tmp_path) as empty, pytest.raises(hf.InputError, match="has no worker") as no_worker:
        hf.solve(SHOP, cluster=empty.address)
    monkeypatch.setattr("hybridfjsp.cluster.dask_pool.CONNECTING_SECONDS", 0.2)
    with pytest.raises(hf.InputError, match="several computers") as no_scheduler:
        hf.solve(SHOP, cluster=closed_port)
    root = Path(__file__).parents[3]
    pages = [page.read_text(encoding="utf-8") for page in (root / "README.md", *root.glob("docs/*.md"))]
    text = "\n".join([str(no_worker.value), str(no_scheduler.value), *pages])
    commands = re.findall("dask (?:scheduler|worker).*", text)
    assert len(commands) > 2
    assert [command for command in commands if "--host 127.0.0.1 --dashboard-address 127.0.0.1:" not in command] == []


def test_an_unreachable_scheduler_is_named_and_no_folder_is_made(closed_port, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr("hybridfjsp.cluster.dask_pool.CONNECTING_SECONDS", 0.2)
    assert run(["solve", "demo", "--cluster", closed_port]) == 2
    assert run(["experiment", "tune", "demo", "--cluster", closed_port, "-o", str(tmp_path / "study")]) == 2
    assert capsys.readouterr().err.count(f'no Dask scheduler answers at "{closed_port}"') == 2
    assert not (tmp_path / "study").exists()


def test_exact_is_refused_and_a_missing_dask_names_the_extra(closed_port, monkeypatch):
    with pytest.raises(hf.InputError, match="exact and dispatch run on one computer"):
        hf.solve(SHOP, method="exact", cluster=closed_port)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(hf.InputError, match=r"pip install .*\[cluster\]"):
        hf.solve(SHOP, cluster=closed_port)
