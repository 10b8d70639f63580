"""Which operations a new plan has moved: to another machine, or behind another operation on their machine."""

from hybridfjsp.models.shop.schedule import Label, Schedule

Step = tuple[str, str]  # a job, and the id of an operation or else its position


def step_of(schedule: Schedule, label: Label) -> Step:
    """What an operation is known by in any plan."""
    return label[0], schedule.ids.get(label) or str(label[1])


def moved(before: Schedule, after: Schedule) -> set[Label]:
    """By their positions in `after`. Only open work counts, also as a predecessor. A new operation is no move."""
    labels = {step_of(after, row[:2]): row[:2] for row in after.operations if row[:2] not in after.states}
    old, new = _places(before, labels), _places(after, labels)
    return {labels[step] for step, place in old.items() if new[step] != place}


def _places(schedule: Schedule, labels: dict[Step, Label]) -> dict[Step, tuple[str, Step | None]]:
    places, last, order = {}, dict[str, Step](), {step: place for place, step in enumerate(labels)}
    rows = [(row, step) for row in schedule.operations if (step := step_of(schedule, row[:2])) in labels]
    for row, step in sorted(rows, key=lambda each: (each[0].start, each[0].end, order[each[1]])):
        places[step] = row.machine, last.get(row.machine)
        last[row.machine] = step
    return places
