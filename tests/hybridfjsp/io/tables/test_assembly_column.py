import pytest

import hybridfjsp as hf
from hybridfjsp import After
from tests.hybridfjsp.io.samples import with_warnings
from tests.hybridfjsp.io.tables.order_sheets import DAY, SHEETS, converted, read_orders


def read_after(folder, after, first="", **sheets):
    orders = f'Order,Part no,Qty,After\nW1,Gear,10,{first}\nFrame,Shaft,4,\nW3,Gear,2,"{after}"\n'
    return read_orders(folder, orders=orders, **sheets)


def links(job):
    return {step.id: list(step.after) for step in job.operations if step.after}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("W1", {"10": [After("W1")]}),
        *(
            (text, {"10": [After("W1"), After("Frame")]})
            for text in ("W1, Frame", "w1;FRAME", "W1 and Frame", "W1 Frame")
        ),
        ("W1, W1", {"10": [After("W1")]}),
        *((text, {"10": [After("W1", 2)]}) for text in ("W1 op 20", "W1/20", "W1 (step Turn)", "W1 op 30")),
        ("Frame into 40, W1 op 10 -> op 20", {"20": [After("W1", 1)], "40": [After("Frame")]}),
        ("W1\xa0into  20", {"20": [After("W1")]}),
        ("-", {}),
    ],
)
def test_orders_go_into_an_order(tmp_path, typed, meant):
    shop, told = read_after(tmp_path, typed)
    assert (links(shop.jobs[2]), "After" in told) == (meant, False)
    assert converted(shop, tmp_path).jobs == shop.jobs


@pytest.mark.parametrize("typed", ["W2", "Gearbox"])
def test_an_order_that_is_left_out_counts_as_finished_and_is_named(tmp_path, typed):
    shop, told = read_after(tmp_path, f"{typed}, Frame")
    assert links(shop.jobs[2]) == {"10": [After("Frame")]}
    assert rf'row 4, column D (After): the shop lacks the order "{typed}", so it counts as finished' in told


def test_progress_vouches_for_a_name_that_looks_like_a_slip(tmp_path):
    shop, told = read_after(tmp_path, "Frames", progress="order,operation,actual end\nFrames,20,2027-01-03\n")
    assert (links(shop.jobs[2]), "count as finished work" in told) == ({}, True)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Frmae", 'there is no order "Frmae"; did you mean "Frame"'),
        ("Shaft", 'there is no order "Shaft"; did you mean "Frame"'),
        ("W1 W2", 'there is no order "W1 W2"; did you mean "W1"'),
        ("W1 op 25", '"W1" has no operation "25", only 10, 20, 30, 40'),
        ("W1 into 30", '"W1" cannot go into an outside step'),
        ("Frame op 10", 'no operation of "Frame" comes before this outside step'),
        ("W3", "this closes a circle: W3 operation"),
    ],
)
def test_faults_name_the_cell(tmp_path, typed, message):
    with pytest.raises(hf.InputError, match=rf'"orders", row 4, column D \(After\): {message}'):
        read_after(tmp_path, typed)


def test_a_circle_is_told_by_name(tmp_path):
    with pytest.raises(hf.InputError, match=r"row [24], column D \(After\): this closes a circle: .*W1 op.*W3 op"):
        read_after(tmp_path, "W1", first="W3")


def test_an_order_that_is_only_bought_in_holds_back_its_assembly(tmp_path):
    routings = SHEETS["routings"] + "Motor,10,Buy,Supplier,,,3\n"
    shop, _ = read_orders(tmp_path, orders="Order,Part no,Qty,After\nB,Motor,1,\nW1,Gear,1,B\n", routings=routings)
    assert [step.release for step in shop.jobs[0].operations] == [3 * DAY, 0, 0]


def test_an_order_stands_for_all_its_parts_and_a_part_for_its_job_in_the_same_order(tmp_path):
    shop, _ = read_orders(tmp_path, orders="Order,Part no,Qty,After\nS1,Shaft,1,\nS1,Gear,1,Shaft\nS2,Gear,1,S1\n")
    shaft, gear = After("S1 / Shaft"), After("S1 / Gear")
    assert list(map(links, shop.jobs)) == [{}, {"10": [shaft]}, {"10": [shaft, gear]}]


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (["", "", "A", "A"], {"10": [After("A")]}),
        (["", "", "", "A"], {"20": [After("A")]}),
        (["", "10", "", "10"], {}),
    ],
)
def test_after_in_a_flat_export_names_orders_or_else_steps(tmp_path, cells, meant):
    rows = (f"{step},M,5,{cell}" for step, cell in zip(["A,10", "A,20", "B,10", "B,20"], cells, strict=True))
    (tmp_path / "flat.csv").write_text("\n".join(["order,operation,machine,time,after", *rows]))
    shop, told = with_warnings(hf.read, tmp_path / "flat.csv")
    assert (links(shop.jobs[1]), told) == (meant, "")


def test_numbered_jobs_keep_after_as_the_step_before(tmp_path):
    (tmp_path / "flat.csv").write_text("job,operation,machine,time,after\n1,1,M,5,2\n1,2,M,6,\n2,1,M,7,\n2,2,M,8,1\n")
    shop = hf.read(tmp_path / "flat.csv")
    assert [[step.modes[0].time for step in job.operations] for job in shop.jobs] == [[6, 5], [7, 8]]
    assert not any(map(links, shop.jobs))


def test_names_that_read_like_links_come_back(tmp_path):
    names = ["A into 1", "A", "A, B", "-", "A op 1"]
    steps = [[hf.Operation([hf.Mode("M", 1)], after=[After(name, 1) for name in names[:n]])] * 2 for n in range(5)]
    shop = hf.Instance([hf.Machine("M")], list(map(hf.Job, names, steps)))
    assert converted(shop, tmp_path).jobs == shop.jobs
