import pytest

import hybridfjsp as hf
from tests.hybridfjsp.io.samples import read_tables, with_warnings
from tests.hybridfjsp.io.tables.order_sheets import DAY, converted, read_orders

HEADER = "order,operation,machine,actual start,actual end,quantity done,remaining time\n"


def progress(folder, rows, given=None):
    shop, warned = read_orders(folder, given, progress=HEADER + rows)
    assert converted(shop, folder) == shop
    return shop, warned


def test_headings_alone_are_no_record_but_a_bare_row_is(tmp_path):
    assert [progress(tmp_path, rows)[0].progress for rows in ("", "W1,10\n")] == [None, ()]


def test_typed_numbers_become_positions(tmp_path):
    shop, _ = progress(tmp_path, "W1,010,Sawing,2027-01-01 06:00,2027-01-04 06:30\n,Finish,Turning,90,,4,15\n")
    assert shop.progress == (hf.Actual("W1", 1, "Saw", -3 * DAY, 30), hf.Actual("W1", 3, "L2", 90, None, 4, 15))


@pytest.mark.parametrize(
    ("rows", "fact"),
    [
        ("W1,20,L2,60,,2\nW1,20,L1,10,50,3\n", ("L2", 10, None, 5)),
        ("W1,20,L1,10,50,6\nW1,20,L1,60,90,10\n", ("L1", 10, 90, 10)),
        ("W1,20,L1,10\nW1,20,,,70\n", ("L1", 10, 70, None)),
        ("W1,20,L1,10,,4\nW1,20,L1,10,,4\n", ("L1", 10, None, 4)),
    ],
)
def test_several_rows_for_one_operation(tmp_path, rows, fact):
    assert progress(tmp_path, rows)[0].progress == (hf.Actual("W1", 2, *fact),)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("W0,10,Saw,1\nW0,20,L1,5,9\n", 'lacks the order "W0"; such rows count as finished'),
        ("W9,10,Saw,1\n", '"W9" has started and not ended, but is not among the orders'),
        ("W1,15,Saw,1,2\n", '"W1" has no operation "15", only 10, 20, 30, 40, so the row is not used'),
    ],
)
def test_rows_about_work_that_the_shop_lacks(tmp_path, rows, message):
    shop, warned = progress(tmp_path, rows)
    assert (shop.progress, message in warned) == ((), True)


def test_an_export_of_open_work_drops_finished_steps(tmp_path):
    operations = "job,op,machine,time\nA,20,M,5\nA,30,M,5\n"
    shop = read_tables(tmp_path, operations=operations, progress=HEADER + "A,10,M,0,4\nA,20,M,4\n")
    assert shop.progress == (hf.Actual("A", 1, "M", 4),)
    with pytest.raises(hf.InputError, match="it has started and not ended, so add it to the order"):
        read_tables(tmp_path, operations=operations, progress=HEADER + "A,10,M,0\n")


@pytest.mark.parametrize(
    ("rows", "end", "wait"),
    [
        ("W1,20,L1,10,50\nW1,30,,200\n", 50, 150 + 2 * DAY),
        ("W1,20,L1,10,50\nW1,30,,200,900\n", 50, 850),
        ("W1,20,L1,10\nW1,30,,200,,,100\n", 200, 900),
        ("W1,30,,200\n", 200, 2 * DAY),
    ],
)
def test_an_outside_step_ends_the_operation_before_it_and_sets_its_wait(tmp_path, rows, end, wait):
    shop, _ = progress(tmp_path, rows, {"now": 1000})
    assert ([(fact.operation, fact.end) for fact in shop.progress], shop.jobs[0].operations[1].wait) == (
        [(2, end)],
        wait,
    )


@pytest.mark.parametrize(("rows", "release"), [("W2,10,,5,70\n", 70), ("W2,10,,5\n", 5 + DAY), ("W1,10\n", 100 + DAY)])
def test_an_outside_step_at_the_head(tmp_path, rows, release):
    assert progress(tmp_path, rows, {"now": 100})[0].jobs[1].operations[0].release == release


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("W1,20,L1,50,10\n", r"row 2, column E \(actual end\): it ends before it starts"),
        ("W1,20,L1,,,4\n", "pieces are done, but not when"),
        ("W1,20,L11,5\n", 'did you mean "L1"'),
    ],
)
def test_faults(tmp_path, rows, message):
    with pytest.raises(hf.InputError, match=message):
        progress(tmp_path, rows)


def test_a_short_lot_that_has_ended_is_done_with_a_warning(tmp_path):
    assert "it has ended with 6 of 10 pieces" in progress(tmp_path, "W1,20,L1,10,50,6\n")[1]


def test_a_service_of_last_week_counts_as_done(tmp_path):
    task = "machine,earliest start,latest start,duration\nM1,2026-12-28,2026-12-29,60\n"
    shop, warned = with_warnings(read_tables, tmp_path, {"start": "2027-01-04", "time_unit": "min"}, maintenance=task)
    assert (shop.maintenance, "so it counts as done" in warned) == ((), True)
