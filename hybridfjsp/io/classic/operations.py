"""Operations from the machine numbers and times of a classic text."""

from collections.abc import Sequence

from hybridfjsp.io.classic.lines import Choice, Route
from hybridfjsp.models.basics.errors import InputError, Problem, warn
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.parts import Mode, Operation


def operations_of(routes: Sequence[Route], machines: Sequence[str]) -> list[list[Operation]]:
    choices = [choice for route in routes for operation in route for choice in operation]
    lowest = 0 if any(choice.machine == 0 for choice in choices) else 1
    name_of: dict[float, str] = dict(enumerate(machines, lowest))
    span = f"give {lowest} to {len(machines) - 1 + lowest}, or mend the first line"
    problems = [
        Problem(f"line {choice.line}", f"there is no machine {show(choice.machine)}; {span}")
        if choice.machine not in name_of
        else Problem(f"line {choice.line}", f"the time {show(choice.time)} is negative; give 0 or more")
        for choice in choices
        if choice.machine not in name_of or choice.time < 0
    ]
    if problems:
        raise InputError(problems)
    repeats: list[Choice] = []
    operations = [[_operation(operation, name_of, repeats) for operation in route] for route in routes]
    if repeats:
        machine, _, line = repeats[0]
        place = f"line {line}" + f" and {len(repeats) - 1} more places" * (len(repeats) > 1)
        warn(f"{place}: an operation has several times on {name_of[machine]}; they are read as speed levels")
    return operations


def _operation(choices: Sequence[Choice], name_of: dict[float, str], repeats: list[Choice]) -> Operation:
    levels: dict[float, int] = {}
    modes = []
    for machine, time, line in dict.fromkeys(choices):
        levels[machine] = levels.get(machine, 0) + 1
        if levels[machine] == 2:
            repeats.append(Choice(machine, time, line))
        modes.append(Mode(name_of[machine], time, 0.0, str(levels[machine])))
    return Operation(modes)
