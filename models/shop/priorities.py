"""Priorities as planners give them, and the weights that they stand for."""

import re
from collections.abc import Iterable, Sequence

from hybridfjsp.models.shop.parts import Job

_NUMBER = re.compile(r"(?:p|prio ?)?(-?\d{1,9}(?:\.\d{1,9})?)(?:[ (:-].*)?", re.ASCII)  # 1, P1, "1 - urgent"
_WORDS = (
    ("rush", "critical", "highest", "very urgent"),
    ("urgent", "very high", "dringend"),
    ("high", "hoch"),
    ("normal", "medium", "standard", "mittel"),
    ("low", "niedrig"),
    ("lowest", "very low"),
)
_BY_WORD = {word: rank for rank, words in enumerate(_WORDS) for word in words}
_MOST_SHOWN = 6


def priority_weights(priorities: Iterable[str | None], *, highest_first: bool = False) -> dict[str | None, int] | None:
    """The least urgent counts once, and each level above it once more. No priority is least urgent of all.
    None unless they are all numbers, all letters or all known words. `highest_first` turns numbers round."""
    typed = dict.fromkeys(priorities)
    texts = {text: text.strip().lower() for text in typed if text is not None}
    numbers = {text: float(match[1]) for text, plain in texts.items() if (match := _NUMBER.fullmatch(plain))}
    scales = (
        {text: -number if highest_first else number for text, number in numbers.items()},
        {text: float(_BY_WORD[plain]) for text, plain in texts.items() if plain in _BY_WORD},
        {text: float(ord(plain)) for text, plain in texts.items() if re.fullmatch("[a-e]", plain)},
    )
    ranks = next((scale for scale in scales if len(scale) == len(texts)), None)
    if ranks is None:
        return None
    levels = sorted(set(ranks.values()), reverse=True)
    weights = {rank: weight for weight, rank in enumerate(levels, 1 + (None in typed))}
    return {text: 1 if text is None else weights[ranks[text]] for text in typed}


def is_highest_first(jobs: Sequence[Job]) -> bool | None:
    """Which way the jobs' weights follow from their priorities. None if they do not."""
    for highest_first in (False, True):
        weights = priority_weights((job.priority for job in jobs), highest_first=highest_first)
        if weights and all(weights[job.priority] == job.weight for job in jobs):
            return highest_first
    return None


def priorities_in_words(jobs: Sequence[Job]) -> list[str]:
    if all(job.priority is None for job in jobs):
        return []
    if is_highest_first(jobs) is None:
        return ["Where an order has a weight, that counts its lateness, and its priority does not."]
    levels = sorted({job.priority or "none": job.weight for job in jobs}.items(), key=lambda level: -level[1])
    counts = [f"{weight:g}× for {priority}" for priority, weight in levels]
    shown = counts if len(counts) <= _MOST_SHOWN else [*counts[:2], "…", counts[-1]]
    mend = " The setting most_urgent turns this round." * bool(_NUMBER.fullmatch(levels[0][0].lower()))
    return [f"Priority {levels[0][0]} is read as the most urgent: lateness counts {', '.join(shown)}.{mend}"]
