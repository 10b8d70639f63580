from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.validation.rules.checker import check_schedule
from hybridfjsp.validation.rules.layout import ShopIndex, lay_out

STEP = hf.Operation([hf.Mode("Saw", 4, 1)])
SHOP = hf.Instance([hf.Machine("Saw", 1)], [hf.Job("A", [STEP] * 3)], idle_policy="from_start")
PROGRESS = [hf.Actual("A", 1, "Vice", -3, 2), hf.Actual("A", 2, "Saw", 1, remaining_time=2)]


def checked(shop=SHOP, spans=((-3, 2), (1, 7), (8, 12)), states=("done", "running"), now=5, first="Vice"):
    places = zip((first, "Saw", "Saw"), spans, strict=True)
    rows = [hf.ScheduledOperation("A", n, machine, "1", *span) for n, (machine, span) in enumerate(places, 1)]
    schedule = hf.Schedule(rows, states={("A", n): state for n, state in enumerate(states, 1) if state}, now=now)
    return check_schedule(lay_out(ShopIndex(shop), schedule), schedule)


@pytest.mark.parametrize(("first", "processing", "idle"), [("Vice", 8, 2), ("Saw", 12, 1)])
def test_facts_may_overlap_and_lie_anywhere(first, processing, idle):
    violations, figures = checked(first=first)
    assert (violations, figures.energy_components.processing, figures.energy_components.idle) == ([], processing, idle)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"now": None}, 'gives the time "now"'),
        ({"now": 1.5}, "is done, but ends at 2"),
        ({"now": 7.5}, "is running, but lasts from 1 to 7"),
        ({"now": 9, "states": ("done", "done")}, "had not started by now"),
        ({"spans": ((-3, 2), (1, 7), (6, 10))}, "overlaps"),
        ({"states": ("running", "running"), "now": 2}, "A operation 1 is not done"),
    ],
)
def test_the_past_must_be_past(change, words):
    assert any(words in violation.message for violation in checked(**change)[0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"first": "Saw"}, "is on Saw, but on Vice"),
        ({"spans": ((-2, 2), (1, 7), (8, 12))}, "starts at -2, but at -3"),
        ({"spans": ((-3, 2), (1, 6), (8, 12))}, "ends at 6, but at 7"),
        ({"spans": ((-3, 2), (1, 5), (8, 12)), "states": ("done", "done")}, "is done in the schedule, but running"),
    ],
)
def test_the_rows_must_agree_with_the_shops_progress(change, words):
    violations, _ = checked(replace(SHOP, progress=PROGRESS), **change)
    assert [words in violation.message for violation in violations] == [True] * bool(words)
