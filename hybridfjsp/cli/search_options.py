"""The options that solve and replan share."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.judgments import Judgments, chosen_weights


@dataclass(frozen=True)
class SearchOptions:
    method: Annotated[
        str, typer.Option(metavar="NAME", help="hybrid, exact, dispatch, imod-gwo, nsga2, mo-jaya or mowpa.")
    ] = "hybrid"
    objectives: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="One or two of makespan, energy, tardiness, and in a re-plan moves.  "
            "[default: the shop's setting; else makespan,energy, or makespan without powers]",
        ),
    ] = None
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For model building and search.  [default: 10]")
    ] = None
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="A budget of work. Without a time limit, a seed gives one result.")
    ] = None
    seed: options.Seed = 0
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads.  [default: one a core]")] = None
    cluster: Annotated[str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler; its workers search.")] = None
    max_makespan: options.MaxMakespan = None
    max_energy: options.MaxEnergy = None
    max_tardiness: options.MaxTardiness = None
    weights: options.Weights = None
    judgment: Judgments = None
    front_size: Annotated[int | None, typer.Option(metavar="N", help="The most schedules.  [default: 100]")] = None
    warm_start: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="Begin from a saved result; the shop may have changed.")
    ] = None
    parameter: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="A parameter of the method, such as rule=edd.")
    ] = None
    output: options.ResultOutputs = None
    report: options.Report = None
    setting: options.Setting = None

    def arguments(self, shop: "hf.Instance") -> dict[str, Any]:
        """For `hybridfjsp.solve`."""
        as_given = ("method", "objectives", "time_limit", "iterations", "seed", "workers", "cluster", "front_size")
        limits = ("max_makespan", "max_energy", "max_tardiness")
        return {name: getattr(self, name) for name in as_given + limits} | {
            "weights": chosen_weights(self.weights, self.judgment),
            "warm_start": self.warm_start and options.read_result(self.warm_start, None, shop, self.setting),
            "parameters": options.parse_parameters(self.parameter),
        }
