from dataclasses import replace

import pytest
from ortools.sat.python import cp_model as sat

import hybridfjsp as hf
from hybridfjsp.cli import run
from tests.brute_force import all_points, tiny_shop


def solved(model):
    solver = sat.CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    solver.solve(model)
    return solver


def two_jobs(**parts):
    steps = [hf.Operation([hf.Mode("A", 2, 1), hf.Mode("A", 1, 5, "fast"), hf.Mode("B", 3, 1)])]
    return hf.Instance([hf.Machine("A"), hf.Machine("B")], [hf.Job('Tür "1"', steps), hf.Job("K", steps)], **parts)


@pytest.mark.parametrize("seed", range(6))
def test_each_objective_reaches_the_least_value_of_brute_force(seed):
    shop = tiny_shop(seed, 2_000, orders=True, calendar=seed % 2 == 0)
    points = all_points(shop)
    for objective in ("makespan", "energy", "tardiness")[: 2 + shop.has_due_dates]:
        cp = hf.cp_model(shop, objective=objective)
        solver = solved(cp.model)
        schedule, least = cp.schedule(solver), min(getattr(point, objective) for point in points)
        assert hf.validate(shop, schedule)
        assert getattr(schedule, objective) == least
        step = cp.time_step if objective == "makespan" else getattr(cp, f"{objective}_step")
        assert solver.value(getattr(cp, objective)) * step == pytest.approx(least)


def test_constraints_of_ones_own_hold_off_the_shops_grid_and_past_its_horizon():
    with pytest.raises(hf.InputError, match=r"no multiple of the model's time step, 1; give cp_model time_step=40\.5"):
        hf.cp_model(two_jobs()).ticks(40.5)
    cp = hf.cp_model(two_jobs(), max_makespan=100, time_step=40.5)
    cp.model.add(cp.start["K", 1] >= cp.end['Tür "1"', 1] + cp.ticks(40.5))
    cp.model.add(cp.on["K", 1, "B"] == 1)
    cp.model.add(cp.mode['Tür "1"', 1, "A", "fast"] == 0)
    schedule = cp.schedule(solved(cp.model))
    assert (schedule.makespan, schedule.energy) == (45.5, 5)


def test_trips_and_the_uses_of_resources_take_constraints_of_ones_own():
    steps = [hf.Operation([hf.Mode("A", 2)], needs={"Fitter": 1})]
    transport = hf.Transport({"Store": {"A": 3}, "A": {"Store": 1}}, origin="Store", vehicles=1)
    jobs = [hf.Job("J", steps), hf.Job("K", steps)]
    shop = hf.Instance([hf.Machine("A")], jobs, transport=transport, resources=[hf.Resource("Fitter", 1)])
    cp = hf.cp_model(shop, max_makespan=40)
    cp.model.add(cp.next_trip[("K", 1, 1), ("J", 1, 1)] == 1)
    cp.model.add(cp.trip_start["K", 1, 1] == 2)
    lunch = cp.model.new_fixed_size_interval_var(10, 5, "")
    cp.model.add_no_overlap([lunch, *(interval for interval, _ in cp.uses["Fitter"])])
    schedule = cp.schedule(solved(cp.model))
    assert hf.validate(shop, schedule)
    assert (schedule.makespan, list(schedule.vehicles)) == (17, [1, 1])
    assert (schedule.trips[0].job, schedule.trips[0].start) == ("K", 2)


def test_started_work_is_left_out_of_the_model_and_is_in_the_schedule():
    cp = hf.cp_model(replace(two_jobs(), now=5, progress=[hf.Actual("K", 1, "B", start=1, end=4)]))
    assert list(cp.start) == [('Tür "1"', 1)]
    assert [(row.start, row.end) for row in cp.schedule(solved(cp.model)).operations] == [(5, 6), (1, 4)]


def test_the_text_proto_is_the_model_and_its_values_give_the_schedule(tmp_path):
    hf.write(shop := two_jobs(objectives=["energy"]), tmp_path / "shop.json")
    assert run(["convert", str(tmp_path / "shop.json"), str(tmp_path / "shop.pbtxt")]) == 0
    model = sat.CpModel()
    assert model.proto.parse_text_format((tmp_path / "shop.pbtxt").read_text(encoding="utf-8"))
    values = list(solved(model).response_proto.solution)
    assert {variable.name: value for variable, value in zip(model.proto.variables, values, strict=True)}["energy"] == 4
    assert 'start[Tür "1",1]' in [variable.name for variable in model.proto.variables]
    assert hf.cp_model(shop).schedule(values).energy == 4


def test_a_callback_gives_the_schedule_of_its_solution():
    cp, seen = hf.cp_model(two_jobs()), []

    class Collector(sat.CpSolverSolutionCallback):
        def on_solution_callback(self):
            seen.append(cp.schedule(self).makespan)

    solver = sat.CpSolver()
    solver.parameters.num_workers, solver.parameters.catch_sigint_signal = 1, False
    solver.solve(cp.model, Collector())
    assert seen[-1] == 2


def test_what_is_no_solution_is_refused():
    cp = hf.cp_model(two_jobs(), max_energy=3)
    with pytest.raises(hf.NoScheduleError):
        cp.schedule(solved(cp.model))
    for values in ([1], [0] * len(cp.model.proto.variables)):
        with pytest.raises(hf.InputError, match="no solution of this model"):
            cp.schedule(values)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "enrgy"}, 'did you mean "energy"'),
        ({"objective": "tardiness"}, "no job is due"),
        ({"time_step": 0}, "time_step is 0"),
        ({"max_makespan": 10**8}, "past the limit of 1,000,000; shorten the horizon"),
    ],
)
def test_bad_options_name_their_mend(options, words):
    machines = [hf.Machine(name, shifts="Mon-Fri 06:00-14:00") for name in "AB"]
    shop = replace(two_jobs(), machines=machines, start="2027-01-04", units=hf.Units("h"))
    with pytest.raises(hf.InputError, match=words):
        hf.cp_model(shop, **options)
