"""hybridfjsp generate"""

from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import tell

_DEFAULT_SIZE = {"jobs": 10, "machines": 6, "operations": 5, "flexibility": 3}


def generate(
    classic: Annotated[
        str | None, typer.Argument(metavar="[CLASSIC]", help="A classic file to extend, in place of random routes.")
    ] = None,
    jobs: Annotated[int | None, typer.Option(metavar="N", help="Jobs in the shop.  [default: 10]")] = None,
    machines: Annotated[int | None, typer.Option(metavar="N", help="Machines in the shop.  [default: 6]")] = None,
    operations: Annotated[int | None, typer.Option(metavar="N", help="Operations in each job.  [default: 5]")] = None,
    flexibility: Annotated[
        int | None, typer.Option(metavar="N", help="The most machines that an operation can use.  [default: 3]")
    ] = None,
    speeds: Annotated[int, typer.Option(metavar="N", help="The most speed levels of a machine, 1 to 4.")] = 4,
    families: Annotated[int, typer.Option(metavar="N", help="Families of jobs, with setups between them.")] = 0,
    due_dates: Annotated[bool, typer.Option("--due-dates", help="Give every job a due date.")] = False,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where to save it.  [default: standard output]"),
    ] = None,
) -> None:
    """Make a random shop, or extend a classic file.

    It gets speeds, power, transport and maintenance.
    """
    from hybridfjsp.io import check_output
    from hybridfjsp.models.formats.instance_json import instance_to_document
    from hybridfjsp.models.formats.json_text import dump_json

    asked = {"jobs": jobs, "machines": machines, "operations": operations, "flexibility": flexibility}
    size = {name: value for name, value in asked.items() if value is not None}
    if output is not None:
        check_output(output, hf.Instance)
    if classic is None:
        size = _DEFAULT_SIZE | size
        shop = hf.generate(
            size["jobs"],
            size["machines"],
            size["operations"],
            flexibility=size["flexibility"],
            speeds=speeds,
            families=families,
            due_dates=due_dates,
            seed=seed,
        )
    elif size:
        raise hf.InputError(f"the classic file decides the size; leave out --{next(iter(size))}")
    else:
        shop = hf.extend(hf.read(classic), speeds=speeds, families=families, due_dates=due_dates, seed=seed)
    if output is None:
        typer.echo(dump_json(instance_to_document(shop)).encode(), nl=False)  # JSON is UTF-8 on any console
    else:
        hf.write(shop, output)
        tell(f"Saved {output}: {len(shop.jobs):,} jobs, {shop.operation_count:,} operations")
