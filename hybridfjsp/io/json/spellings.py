"""Names that look the same are the same, though padded or in another Unicode spelling.

A name that has one spelling throughout a shop keeps it, and so do two that are both defined.
"""

from collections.abc import Iterable
from functools import cache
from unicodedata import normalize

from hybridfjsp.io.json.text import Document
from hybridfjsp.models.basics.errors import quoted, warn

_Slot = tuple[Document, str]


def _tidy(name: str) -> str:
    return normalize("NFC", name).strip().strip("\u200b\ufeff").strip()


def _by_look(names: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        groups.setdefault(_tidy(name), []).append(name)
    return groups


class Spellings:
    """`of(name)` is the one defined name that looks like `name`, or else `name` itself."""

    def __init__(self, defined: Iterable[str]) -> None:
        self._groups = _by_look(defined)
        self.of = cache(self._find)

    def _find(self, name: str) -> str:
        alike = self._groups.get(_tidy(name), [])
        return alike[0] if len(alike) == 1 else name


def unify_names(shop: Document) -> None:
    """In place."""
    steps = [step for job in shop["jobs"] for step in job["operations"]]
    _unify_places(shop, steps)
    _warn_of_twins("jobs", (job["name"] for job in shop["jobs"]))
    jobs = Spellings(job["name"] for job in shop["jobs"])
    for part in (*(shop.get("progress") or ()), *(link for step in steps for link in step.get("after", ()))):
        part["job"] = jobs.of(part["job"])
    if shop.get("resources"):
        _unify_resources(shop, steps)
    families = _slots([*steps, *shop["machines"]], "family")
    if "format" in shop:  # saved from a checked shop, in which each family was defined by its use
        _warn_of_twins("families", (step[key] for step, key in families))
        return
    families += _slots(shop.get("setups", ()), "from") + _slots(shop.get("setups", ()), "to")
    groups = _by_look(part[key] for part, key in families)
    meant = {name: look if len(names) > 1 else name for look, names in groups.items() for name in names}
    twins = {look for look, names in _by_look(job["name"] for job in shop["jobs"]).items() if len(names) > 1}
    _rename(families, {name: jobs.of(one) for name, one in meant.items() if _tidy(name) not in twins})


def _unify_places(shop: Document, steps: list[Document]) -> None:
    transport = shop.get("transport", {})
    times, origin = transport.get("times", {}), transport.get("origin")
    defined = [machine["name"] for machine in shop["machines"]]
    _warn_of_twins("machines", defined)
    if origin is not None and (origin in times or _tidy(origin) not in _by_look(defined)):
        defined.append(origin)
    others = _slots([*shop.get("maintenance", ()), *shop.get("setups", ())], "machine")
    others += _slots([*(step["pin"] for step in steps if step.get("pin")), *(shop.get("progress") or ())], "machine")
    others += _slots(shop.get("calendar", ()), "who") + _slots([transport], "origin")
    used = {mode["machine"] for step in steps for mode in step["modes"]}
    used.update((part[key] for part, key in others), times, *times.values())
    groups = _by_look(defined)
    meant = {
        name: look
        for look, names in _by_look([*defined, *used]).items()
        if len(names) > 1 and len(groups.get(look, ())) == 1
        for name in names
    }
    if meant:
        modes = _slots((mode for step in steps for mode in step["modes"]), "machine")
        _rename([*_slots(shop["machines"], "name"), *modes, *others], meant)
        if times:
            transport["times"] = _with_keys({source: _with_keys(row, meant) for source, row in times.items()}, meant)


def _unify_resources(shop: Document, steps: list[Document]) -> None:
    defined = [resource["name"] for resource in shop["resources"]]
    _warn_of_twins("resources", defined)
    resources, machines = Spellings(defined), {machine["name"] for machine in shop["machines"]}
    work = [*steps, *(mode for step in steps for mode in step["modes"]), *shop.get("maintenance", ())]
    for part, key in _slots(work, "needs") + _slots(shop["machines"], "setup_needs"):
        part[key] = _with_keys(part[key], {name: resources.of(name) for name in part[key]})
    for period, key in _slots(shop.get("calendar", ()), "who"):
        if period[key] not in machines:
            period[key] = resources.of(period[key])


def _slots(parts: Iterable[Document], key: str) -> list[_Slot]:
    return [(part, key) for part in parts if part.get(key) is not None]


def _rename(slots: Iterable[_Slot], meant: dict[str, str]) -> None:
    for part, key in slots:
        part[key] = meant.get(part[key], part[key])


def _with_keys(entries: Document, meant: dict[str, str]) -> Document:
    """Two entries for one name stay as they are, so that the shop's check refuses them and neither is lost."""
    renamed = {meant.get(name, name): value for name, value in entries.items()}
    return renamed if len(renamed) == len(entries) else entries


def _warn_of_twins(kind: str, names: Iterable[str]) -> None:
    if twins := next((group for group in _by_look(names).values() if len(group) > 1), None):
        warn(
            f"the {kind} {quoted(twins[0])} and {quoted(twins[1])} differ only in spaces or in the spelling of an "
            "accent, and count as two; if they are one, spell them alike"
        )
