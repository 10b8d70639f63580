"""hybridfjsp experiment compare | ablation | tune"""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hybridfjsp.cli import options
from hybridfjsp.cli.option_groups import with_options
from hybridfjsp.cli.terminal import tell
from hybridfjsp.cli.user_code import load_function
from hybridfjsp.models.basics.errors import InputError, quoted

if TYPE_CHECKING:
    from hybridfjsp.experiments import Study

experiment = typer.Typer(
    help="Repeat the paper's experiments, with your own method too.", no_args_is_help=True, rich_markup_mode=None
)

Shops = Annotated[list[str], typer.Argument(metavar="INSTANCE...", help="Shops' files, or bundled shops such as demo.")]
Output = Annotated[
    Path,
    typer.Option("--output", "-o", metavar="FOLDER", help="For runs, tables and plots. A study in it is taken up."),
]


@dataclass(frozen=True)
class StudyOptions:
    runs: Annotated[int, typer.Option(metavar="N", help="Of each method on each shop.")] = 10
    objectives: Annotated[str | None, typer.Option(metavar="A,B", help="As for solve.")] = None
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="Of one run.  [default: 10]")] = None
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="Of one run. Alone, it makes the study repeatable.")
    ] = None
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="Of one run: equal work for the population methods, and repeatable.")
    ] = None
    seed: Annotated[int, typer.Option(metavar="N", help="Of the first run; the others count on from it.")] = 0
    threads: Annotated[int, typer.Option(metavar="N", help="Of one run.")] = 1
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads in all.  [default: one a core]")] = None
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, whose workers do the runs.")
    ] = None
    setting: options.Setting = None


@experiment.command()
@with_options(StudyOptions)
def compare(
    instances: Shops,
    shared: StudyOptions,
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A method, or your own as MODULE:FUNCTION; repeat it for each.  "
            "[default: imod-gwo, nsga2, mo-jaya, mowpa]",
        ),
    ] = None,
    output: Output = Path("compare-study"),
) -> None:
    """Run methods against each other."""
    from hybridfjsp import experiments

    names = [name.strip() for text in method or () for name in ([text] if Path(text).parent.name else text.split(","))]
    with redirect_stdout(sys.stderr):
        own = {name: load_function(name, "--method", "my_method:solve") for name in names if ":" in name}
    methods = {name: own.get(name, name) for name in names} or None
    _conduct(instances, output, shared, ("ranking", "overall_tests", "tests"), experiments.compare, methods)


@experiment.command()
@with_options(StudyOptions)
def ablation(instances: Shops, shared: StudyOptions, output: Output = Path("ablation-study")) -> None:
    """Run IMOD-GWO with all 16 choices of its four parts."""
    from hybridfjsp import experiments

    _conduct(instances, output, shared, ("ranking", "parts"), experiments.ablation)


@experiment.command()
@with_options(StudyOptions)
def tune(
    instances: Shops,
    shared: StudyOptions,
    levels: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=A,B,C,D,E", help="Five other levels, such as population=20,40,60,80,100."),
    ] = None,
    output: Output = Path("tune-study"),
) -> None:
    """Try four parameters of IMOD-GWO at five levels.

    An orthogonal array combines them into 25 settings.
    """
    from hybridfjsp import experiments

    texts = options.parse_assignments(levels, "--levels", "population=20,40,60,80,100")
    numbers = {name: _numbers(text) for name, text in texts.items()}
    _conduct(instances, output, shared, ("levels", "ranges"), experiments.tune, numbers)


def _numbers(text: str) -> list[float]:
    try:
        return [int(word) if word.strip().isdigit() else float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--levels has {quoted(text)}; give five numbers such as 0.1,0.2,0.3,0.4,0.5") from None


def _conduct(
    sources: list[str],
    output: Path,
    shared: StudyOptions,
    shown: tuple[str, ...],
    study_of: Callable[..., "Study"],
    *own: Any,
) -> None:
    from hybridfjsp.cli.study_display import show_study, study_progress

    given = {name: value for name, value in asdict(shared).items() if name != "setting"}
    shops = [options.read_shop(source, shared.setting) for source in sources]
    try:
        with redirect_stdout(sys.stderr), study_progress() as progress:  # what a method prints is not a result
            study = study_of(shops, *own, **given, output=output, progress=progress)
    except KeyboardInterrupt:
        tell(f"Interrupted. The finished runs are in {output}; the same command goes on from there.")
        raise typer.Exit(130) from None
    show_study(study, shown)
    raise typer.Exit(1 if len(study.tables["failures"]) else 0)
