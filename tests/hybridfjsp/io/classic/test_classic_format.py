import pytest

import hybridfjsp as hf
from hybridfjsp.io.classic.reading import parse_classic

FLEXIBLE = "2 2\n2 2 1 3 2 4 1 2 5\n1 1 1 6\n"


def routes(shop):
    return [[{mode.machine: mode.time for mode in step.modes} for step in job.operations] for job in shop.jobs]


@pytest.mark.parametrize(
    "text",
    [
        FLEXIBLE,
        "2 2\n2 2 0 3 1 4 1 1 5\n1 1 0 6",
        "2\t2\t1.33\r\n 2 2 1 3 2 4 1 2 5\t\r\n\r\n1 1 1 6\r\n\x1a",
        "# a comment\n2 2 1,5\n2\n2 1 3 2 4\n1 2 5.0 # another\n1 1 1 6\n",
    ],
)
def test_flexible_dialects(text):
    assert routes(parse_classic(text)) == [[{"M1": 3, "M2": 4}, {"M2": 5}], [{"M1": 6}]]


@pytest.mark.parametrize(
    "text",
    [
        "2 2\n0 3 1 4\n1 5 0 6\n",
        "2 2\n1 3 2 4\n2 5 1 6\n",
        "2 2\n3 4\n5 6\n1 2\n2 1\n",
        "Nb of jobs, Nb of Machines\n2 2 11 12 13 14\nTimes\n3 4\n5 6\nMachines\n1 2\n2 1\n",
    ],
)
def test_job_shop_dialects(text):
    assert routes(parse_classic(text)) == [[{"M1": 3}, {"M2": 4}], [{"M2": 5}, {"M1": 6}]]


def test_lines_that_fit_two_dialects_are_not_read_silently():
    with pytest.warns(hf.InputWarning, match="a flexible shop fits too"):
        assert routes(parse_classic("1 2\n1 1 2 12")) == [[{"M1": 1}, {"M2": 12}]]
    assert routes(parse_classic("1 2 1\n1 1 2 12")) == [[{"M2": 12}]]


def test_a_travel_matrix_is_read_row_by_row():
    trips = parse_classic(FLEXIBLE + "0 2\n3 0\n").transport
    assert (trips.origin, trips.time("M1", "M2"), trips.time("M2", "M1")) == (None, 2, 3)
    trips = parse_classic(FLEXIBLE + "0 7 8\n9 0 2\n9 3 0\n").transport
    assert (trips.origin, trips.time("LU", "M2"), trips.time("M2", "M1")) == ("LU", 8, 3)


def test_setup_matrices_count_only_where_operations_can_meet():
    shop = parse_classic(FLEXIBLE + "0 9 1\n9 0 9\n2 9 0\n" + "0 3 9\n4 0 9\n9 9 0\n")
    assert shop.setups == (
        hf.Setup("J1.1", "J2.1", 1, "M1"),
        hf.Setup("J2.1", "J1.1", 2, "M1"),
        hf.Setup("J1.1", "J1.2", 3, "M2"),
        hf.Setup("J1.2", "J1.1", 4, "M2"),
    )


def test_a_maintenance_task_lies_wholly_in_its_window():
    shop = parse_classic(FLEXIBLE + "2 5 0 6 0.2 7.1 7.3\n0\n")
    assert shop.maintenance == (hf.Maintenance("M1", 0, 1, 5), hf.Maintenance("M1", 7.1, 7.1, 0.2))


def test_maintenance_is_not_taken_for_a_matrix_with_as_many_numbers():
    shop = parse_classic("1 4 1\n1 1 1 9\n" + "1 2 0 3\n" * 4)
    assert ([task.machine for task in shop.maintenance], shop.transport) == (["M1", "M2", "M3", "M4"], hf.Transport())
    with pytest.warns(hf.InputWarning, match="read as maintenance tasks; if they are setup matrices"):
        shop = parse_classic("2 2 1\n1 1 1 10\n1 1 2 8\n1 5 0 6\n1 4 20 30\n")
    assert shop.maintenance == (hf.Maintenance("M1", 0, 1, 5), hf.Maintenance("M2", 20, 26, 4))


def test_a_matrix_is_not_taken_for_maintenance():
    shop = parse_classic("1 4\n1 1 1 9\n0 2 3 9\n1 0 3 9\n1 2 0 9\n1 2 3 0\n")
    assert (shop.maintenance, shop.transport.time("M2", "M4")) == ((), 9)
    shop = parse_classic("4 1\n" + "1 1 1 5\n" * 4 + "1 2 3 9\n" * 4)
    assert (shop.maintenance, shop.setups[0]) == ((), hf.Setup("J1.1", "J2.1", 2, "M1"))


def test_uncounted_jobs_do_not_become_maintenance_silently():
    with pytest.warns(hf.InputWarning, match="if they are jobs, mend the number of jobs"):
        parse_classic(FLEXIBLE + "1 1 2 7\n1 1 1 4\n")


def test_a_title_above_the_numbers_is_skipped():
    with pytest.warns(hf.InputWarning, match='line 1: "A shop of 2x2" is read as a title'):
        assert parse_classic("A shop of 2x2\n" + FLEXIBLE) == parse_classic(FLEXIBLE)


def test_a_stray_number_is_not_dropped_silently():
    with pytest.warns(hf.InputWarning, match="line 4: the number 7"):
        assert parse_classic(FLEXIBLE + "7") == parse_classic(FLEXIBLE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FLEXIBLE[:-3], "line 3: the file ends in job 2"),
        (FLEXIBLE + "1 2 3", "line 4: 3 numbers follow the last job"),
        (FLEXIBLE.replace("1 6", "3 6"), "line 3: there is no machine 3; give 1 to 2"),
        (FLEXIBLE.replace("6", "-6"), "line 3: the time -6 is negative"),
        (FLEXIBLE.replace("6", "nan"), 'line 3: "nan" is not a number'),
        (FLEXIBLE.replace("6", "1,200"), "line 3: .* decimals or thousands"),
        (FLEXIBLE.replace("5", "5 1"), "line 2: numbers are left over after job 1"),
        ("2 2\n1 1 1 5\n1 1 2 4 1 6\n0 3\n3 0\n", "line 3: numbers are left over after job 2"),
        ("2 2\n1 1 1 5\n1 1 2 4 0 3 3 0\n", "line 3: numbers are left over after job 2"),
        ("2 2\n1 1 1 5\n1 2 2 4\n0 3\n3 0\n", "line 3: job 2 has fewer numbers"),
        ("2 2\n1 1 1 5\n2 1 2 4\n1 5 0 6\n1 4 20 30\n", "line 3: job 2 has fewer numbers"),
        ("3 2 1\n2 1 1 5\n1 1 2 4\n1 1 1 3\n", "line 2: job 1 has fewer numbers"),
        (FLEXIBLE + "1 1 2 7\n", "line 4: more jobs follow the 2 that the first line counts"),
        (FLEXIBLE + "0\n2 1 0 4 6 5 10\n", "line 5: maintenance task 2 of M2 takes 6, but its window from 5 to 10"),
        (FLEXIBLE + "1 5 0 6\n2 4 20 30 7\n", "line 5: the count of maintenance tasks on M2 is 2, and 4 numbers"),
        (FLEXIBLE + "1 5 0 6\n", "line 4: maintenance follows the jobs in 1 line, but the shop has 2 machines"),
        (FLEXIBLE + "1 5 -1 6\n0\n", "line 4: maintenance task 1 of M1 has a negative number"),
        ("9" * 400 + " 2\n", "line 1: .* is not a number"),
        ("1 1\n1 0 1\n", "line 2: the number of machines for an operation in job 1 is 0"),
        ("999999999 2\n", "limit of 100,000 operations"),
        ("# nothing\n", "only comments"),
    ],
)
def test_faults_are_told_by_line(text, message):
    with pytest.raises(hf.InputError, match=message):
        parse_classic(text)


@pytest.mark.parametrize(("wild", "tidy", "machines"), [("Mk02.fjs", "mk02.txt", 6), ("Mk06.fjs", "mk06.txt", 15)])
def test_public_copies_of_one_shop_agree(data, wild, tidy, machines):
    shop = hf.read(data / "formats" / wild)
    assert (shop.jobs, len(shop.machines)) == (hf.read(data / "classic" / tidy).jobs, machines)


def test_public_shops_with_maintenance(data):
    assert hf.read(data / "windows" / "Fattahi1_nfa_0").maintenance[1] == hf.Maintenance("M1", 39, 40, 14)
    assert len(hf.read(data / "windows" / "BrandimarteMk1_nfa_0").maintenance) == 19


def test_public_oddities(data):
    folder = data / "formats"
    with pytest.warns(hf.InputWarning, match="after the last job"):
        hf.read(folder / "HurinkSdata63.fjs")
    assert hf.read(folder / "YFJS01.txt").operation_count == 40
    assert hf.read(folder / "Fattahi_setup_01.fjs").setups
    instant = hf.solve(hf.read(folder / "orb7_edata.fjs"), method="imod-gwo", iterations=5).recommended
    assert any(row.start == row.end for row in instant.operations)
    assert hf.solve(hf.read(folder / "ft06"), method="imod-gwo", iterations=300).recommended.makespan == 55


@pytest.mark.filterwarnings("ignore::hybridfjsp.InputWarning")
@pytest.mark.parametrize("end", ["", " -1 -1"])
def test_a_job_shop_may_skip_and_revisit_machines(end):
    shop = parse_classic(f"2 3\n0 7 2 4 0 5 1 1{end}\n1 9{end}\n")
    steps = [[(mode.machine, mode.time) for step in job.operations for mode in step.modes] for job in shop.jobs]
    assert (steps, shop.operation_count) == ([[("M1", 7), ("M3", 4), ("M1", 5), ("M2", 1)], [("M2", 9)]], 5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n0 7 -1 -1\n1 9\n", "line 3: .* then -1 -1"),
        ("2 2\n0 7 1 -1 -1\n1 9 -1 -1\n", "line 2: .* pairs"),
        ("3 2\n0 7 -1 -1\n1 9 -1 -1\n", "line 3: the file ends after job 2"),
    ],
)
def test_a_job_without_its_end_mark_is_refused(text, message):
    with pytest.raises(hf.InputError, match=message):
        parse_classic(text)
