"""What can be minimised, by name."""

from collections.abc import Sequence

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion

MOVES = "moves"  # in a re-plan only
_KNOWN = ("makespan", "energy", "tardiness", MOVES)


def objective_names(objectives: str | Sequence[str]) -> tuple[str, ...]:
    listed = objectives.split(",") if isinstance(objectives, str) else objectives
    names = tuple(str(name).strip().lower() for name in listed)
    for name in names:
        if name not in _KNOWN:
            raise InputError(f"there is no objective {quoted(name)}; {suggestion(name, _KNOWN)}")
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise InputError("give one objective, or two different ones")
    return names
