from dataclasses import replace

import hybridfjsp as hf
from hybridfjsp.models.shop.machine_changes import changes_in_words, machine_changes, most_telling

SHOP = hf.Instance(
    [hf.Machine("M")], [hf.Job(name, [hf.Operation([hf.Mode("M", 10)])]) for name in "ABCD"], units=hf.Units("min")
)


def plan(**starts):
    return hf.Schedule([hf.ScheduledOperation(job, 1, "M", "1", start, start + 10) for job, start in starts.items()])


def test_operations_are_matched_by_id_when_an_earlier_step_is_removed():
    first, second = (hf.ScheduledOperation("A", number, "M", "1", number, number + 1) for number in (1, 2))
    before = hf.Schedule([first, second], ids={("A", 1): "10", ("A", 2): "20"})
    after = hf.Schedule([second._replace(operation=1)], ids={("A", 1): "20"})
    assert hf.changes(before, after) == [("A operation 10", "cancelled", first, None)]


def test_a_new_turn_counts_however_small_and_a_shift_from_half_an_hour():
    before = plan(A=0, B=10, C=20, D=30)
    assert machine_changes(SHOP, before, plan(A=29, B=39, C=49, D=59), 0) == []
    listed = machine_changes(SHOP, before, plan(B=0, A=10, C=20, D=60), 0)
    assert [(change.job, change.kind, change.note) for change in listed] == [
        ("B", "resequenced", "now first"),
        ("A", "resequenced", "now after B · 1"),
        ("C", "resequenced", "now after A · 1"),
        ("D", "later", "30 min later"),
    ]
    assert changes_in_words(listed) == "3 resequenced, 1 later"


def test_a_short_list_keeps_moves_and_the_largest_shifts():
    listed = machine_changes(SHOP, plan(A=0, B=10, C=20), plan(A=40, B=90, C=100.5, D=200), 0)
    assert [change.job for change in most_telling(listed, 2)] == ["C", "D"]


def test_maintenance_is_called_by_its_name():
    def result(start):
        shop = replace(SHOP, maintenance=[hf.Maintenance("M", 50, 90, 5, name="oil")])
        task = hf.ScheduledMaintenance(1, "M", start, start + 5)
        return hf.Result(shop, [replace(plan(A=0), maintenance=[task])]).recommended

    assert [change[:2] for change in hf.changes(result(50), result(60))] == [("maintenance 1 (oil) on M", "moved")]
    assert [change[:2] for change in hf.changes(result(50), plan(A=0))] == [("maintenance 1 (oil) on M", "cancelled")]
