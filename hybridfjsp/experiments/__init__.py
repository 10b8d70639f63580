"""The paper's three experiments. Each saves its runs as they end, and goes on where it stopped if called again.

All take these options:
    output: The study's folder; by default "compare-study", "ablation-study" or "tune-study".
    runs: Of each method on each shop; 10 by default. Run n has the seed `seed` + n - 1.
    objectives, time_limit, iterations, seed: As for `solve`; the budget is that of one run.
    evaluations: A budget of decodings for one run, which is the same work in every population method.
    threads: Of one run; 1 by default.
    workers: Threads in all, on this computer; by default one a core.
    cluster: The address of a Dask scheduler, whose workers then do the runs.
    progress: Called with `done`, `total`, `failed` and `seconds_left` as one named tuple.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Unpack

from hybridfjsp.experiments import orthogonal, rank_tests, variants
from hybridfjsp.experiments.design import Source
from hybridfjsp.experiments.entrants import Methods, entrants_of
from hybridfjsp.experiments.measures import Tables
from hybridfjsp.experiments.study import Options, Study, conduct

__all__ = ["Study", "ablation", "compare", "tune"]

_PAPERS_METHODS = ("imod-gwo", "nsga2", "mo-jaya", "mowpa")


def compare(instances: Source | Sequence[Source], methods: Methods | None = None, **options: Unpack[Options]) -> Study:
    """Runs methods against each other; by default the paper's four.

    A method is a name, or a function `(instance, *, objectives, time_limit, iterations, seed, workers)` that returns
    a Result or schedules; it may leave out the keywords that it does not need. A dictionary gives the methods labels.
    """
    entrants = entrants_of(_PAPERS_METHODS if methods is None else methods)
    pairs = list(combinations([entrant.name for entrant in entrants], 2))
    return conduct("compare", instances, entrants, lambda tables: _ranked(tables, pairs), **options)


def ablation(instances: Source | Sequence[Source], **options: Unpack[Options]) -> Study:
    """Runs IMOD-GWO with each of the 16 choices of its four parts."""
    entrants = variants.variants()
    pairs = [(variants.WHOLE, entrant.name) for entrant in entrants if entrant.name != variants.WHOLE]

    def analyse(tables: Tables) -> Tables:
        return _ranked(tables, pairs) | {"parts": variants.effects_of_parts(tables["runs"])}

    return conduct("ablation", instances, entrants, analyse, **options)


def tune(
    instances: Source | Sequence[Source], levels: orthogonal.Levels | None = None, **options: Unpack[Options]
) -> Study:
    """Runs the 25 settings of an orthogonal array. `levels` gives any of the four parameters five other values."""
    entrants = orthogonal.settings_of(levels)
    return conduct(
        "tune", instances, entrants, lambda tables: orthogonal.tuning_tables(tables["runs"], entrants), **options
    )


def _ranked(tables: Tables, pairs: rank_tests.Pairs) -> Tables:
    summary = tables["summary"]
    ranked = {"ranking": rank_tests.ranking(summary), "tests": rank_tests.tests_by_shop(tables["runs"], pairs)}
    if summary["shop"].nunique() > 1:
        ranked["overall_tests"] = rank_tests.tests_over_shops(summary, pairs)
    return ranked
