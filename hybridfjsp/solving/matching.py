"""Which operation of an earlier plan is which in the shop as it is now: by id, or else by what they are."""

from collections.abc import Callable, Sequence

from hybridfjsp.models.shop.parts import Operation

Route = Sequence[Operation]
Pairs = dict[int, int]  # from the old position to the new one, both counted from 0


def matched_steps(old: Route, new: Route) -> Pairs | None:
    """Of one job; None where that is in doubt. A step that is in no pair was removed or added."""
    if tuple(old) == tuple(new):
        return {place: place for place in range(len(old))}
    has_ids = [any(step.id for step in route) for route in (old, new)]
    if all(has_ids):
        return _by_id(old, new)
    if len(old) == len(new) and _edited_in_place(old, new):
        return {place: place for place in range(len(old))}
    pairs = _by_content(old, new)
    if pairs is None and any(has_ids) and _ids_are_positions(old, new):
        return _by_id(old, new)
    return pairs


def _names(route: Route) -> dict[str, int]:
    return {step.id or str(place + 1): place for place, step in enumerate(route)}


def _by_id(old: Route, new: Route) -> Pairs:
    places = _names(new)
    return {place: places[name] for name, place in _names(old).items() if name in places}


def _ids_are_positions(old: Route, new: Route) -> bool:
    """Steps that were typed as 1, 2, 3 need no ids, until one of them is removed."""
    return _names(old).keys() >= _names(new).keys() or _names(old).keys() <= _names(new).keys()


def _edited_in_place(old: Route, new: Route) -> bool:
    """Not if a step that differs could also be another that has moved up or down."""
    edited = [place for place in range(len(old)) if not _same(old[place], new[place])]
    for place in edited:
        others = [old[other] for other in edited if other != place]
        if any(_same(other, new[place]) for other in others):
            return False
        if not _alike(old[place], new[place]) and (
            _named_apart(old[place], new[place]) or any(_alike(other, new[place]) for other in others)
        ):
            return False
    return True


def _by_content(old: Route, new: Route) -> Pairs | None:
    pairs: Pairs = {}
    for agree in (_same, _same_name, _alike):
        groups: dict[tuple[int, ...], list[int]] = {}
        for place, rivals in _candidates(old, new, pairs, agree).items():
            groups.setdefault(rivals, []).append(place)
        for rivals, places in groups.items():
            is_shared = any(set(rivals) & set(others) for others in groups if others != rivals)
            if len(places) == len(rivals) and not is_shared and (agree is _same or len(places) == 1):
                pairs.update(zip(places, rivals, strict=True))
    left_in_doubt = any(_candidates(old, new, pairs, _alike).values())
    return None if left_in_doubt or (len(old) == len(new) and _has_slipped(old, new, pairs)) else pairs


def _has_slipped(old: Route, new: Route, pairs: Pairs) -> bool:
    """Whether like steps have changed places, which new times would explain just as well."""
    return any(here != there and _alike(old[here], new[here]) for here, there in pairs.items())


def _candidates(
    old: Route, new: Route, pairs: Pairs, agree: Callable[[Operation, Operation], bool]
) -> dict[int, tuple[int, ...]]:
    free = sorted(set(range(len(new))) - set(pairs.values()))
    left = (place for place in range(len(old)) if place not in pairs)
    return {place: tuple(other for other in free if agree(old[place], new[other])) for place in left}


def _same(old: Operation, new: Operation) -> bool:
    """Of an old step, only the mode that it was planned in may be known."""
    modes = {(mode.machine, mode.speed, mode.time) for mode in new.modes}
    return not _named_apart(old, new) and all((mode.machine, mode.speed, mode.time) in modes for mode in old.modes)


def _same_name(old: Operation, new: Operation) -> bool:
    return old.name is not None and old.name == new.name


def _named_apart(old: Operation, new: Operation) -> bool:
    return None not in (old.name, new.name) and old.name != new.name


def _alike(old: Operation, new: Operation) -> bool:
    shares_a_machine = not {mode.machine for mode in old.modes}.isdisjoint(mode.machine for mode in new.modes)
    return _same_name(old, new) or (shares_a_machine and not _named_apart(old, new))
