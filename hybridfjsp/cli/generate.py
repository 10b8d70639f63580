"""hybridfjsp generate"""

from pathlib import Path
from typing import Annotated, Any

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import tell

_DEFAULT_SIZE: dict[str, Any] = {"jobs": 10, "machines": 6, "operations": 5}
_DEFAULT_ORDERS = 60


def generate(
    classic: Annotated[
        str | None, typer.Argument(metavar="[CLASSIC]", help="A classic file to extend, in place of random routes.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", "--orders", metavar="N", help="Jobs in the shop.  [default: 10; 60 in a plant]"),
    ] = None,
    machines: Annotated[
        int | None, typer.Option(metavar="N", help="Machines in the shop.  [default: 6; in a plant, by its orders]")
    ] = None,
    operations: Annotated[int | None, typer.Option(metavar="N", help="Operations in each job.  [default: 5]")] = None,
    flexibility: Annotated[
        int | None, typer.Option(metavar="N", help="The most machines that an operation can use.  [default: 3]")
    ] = None,
    speeds: Annotated[
        int | None, typer.Option(metavar="N", help="The most speed levels of a machine, 1 to 4.  [default: 4]")
    ] = None,
    families: Annotated[
        int | None,
        typer.Option(metavar="N", help="Families of jobs, with setups between them.  [default: 0; 6 in a plant]"),
    ] = None,
    due_dates: Annotated[bool, typer.Option("--due-dates", help="Give every job a due date.")] = False,
    plant: Annotated[
        bool, typer.Option("--plant", help="Make a plant: cells of like machines, shifts, releases and due dates.")
    ] = False,
    shifts: Annotated[
        int | None,
        typer.Option(metavar="N", help="A plant's shifts a day, 1 to 3; 0 if it never closes.  [default: 2]"),
    ] = None,
    breaks: Annotated[bool, typer.Option("--breaks", help="Give each shift of a plant a break.")] = False,
    holiday: Annotated[bool, typer.Option("--holiday", help="Close a plant on its first Thursday.")] = False,
    pause: Annotated[
        bool, typer.Option("--pause", help="Let a plant's operations pause, and make some longer than a shift.")
    ] = False,
    weights: Annotated[bool, typer.Option("--weights", help="Let some of a plant's orders count more.")] = False,
    assemblies: Annotated[int, typer.Option(metavar="N", help="Jobs into which two others go.")] = 0,
    operators: Annotated[int, typer.Option(metavar="N", help="Let each operation need one of N operators.")] = 0,
    setters: Annotated[int, typer.Option(metavar="N", help="Let each setup need one of N setters.")] = 0,
    crew: Annotated[int, typer.Option(metavar="N", help="Let each maintenance task need one of N people.")] = 0,
    vehicles: Annotated[int, typer.Option(metavar="N", help="Let each trip take one of N vehicles.")] = 0,
    seed: options.Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Where to save it.  [default: standard output]"),
    ] = None,
) -> None:
    """Make a random shop or plant, or extend a classic file.

    A shop gets speeds, power, transport and maintenance.
    """
    from hybridfjsp.io import check_output
    from hybridfjsp.io.json.instance import instance_to_document
    from hybridfjsp.io.json.text import dump_json

    if output is not None:
        check_output(output, hf.Instance)
    size = _given(jobs=jobs, machines=machines, operations=operations, flexibility=flexibility)
    extras = _given(speeds=speeds, families=families, seed=seed)
    extras |= _given(assemblies=assemblies, operators=operators, setters=setters, crew=crew, vehicles=vehicles)
    of_plant = _given(shifts=shifts, breaks=breaks, holiday=holiday, pause=pause, weights=weights)
    if plant:
        if classic is not None:
            raise hf.InputError("a plant has routes of its own; leave out the classic file or --plant")
        _refuse(_given(operations=operations, flexibility=flexibility, speeds=speeds), "a plant decides this itself")
        shop = hf.generate_plant(size.pop("jobs", _DEFAULT_ORDERS), **size, **extras, **of_plant)
    else:
        _refuse(of_plant, "without --plant, there is no use for this")
        if classic is None:
            shop = hf.generate(**_DEFAULT_SIZE | size, **extras, due_dates=due_dates)
        else:
            _refuse(size, "the classic file decides the size")
            shop = hf.extend(hf.read(classic), **extras, due_dates=due_dates)
    if output is None:
        typer.echo(dump_json(instance_to_document(shop)).encode(), nl=False)  # JSON is UTF-8 on any console
    else:
        hf.write(shop, output)
        tell(f"Saved {output}: {len(shop.jobs):,} jobs, {shop.operation_count:,} operations")


def _given(**values: int | None) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None and value is not False}


def _refuse(given: dict[str, Any], reason: str) -> None:
    if given:
        raise hf.InputError(f"{reason}; leave out --{next(iter(given))}")
