"""hybridfjsp convert and hybridfjsp schema"""

import json
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import tell


def convert(
    instance: options.InstanceArgument,
    output: Annotated[
        Path,
        typer.Argument(
            metavar="OUT",
            help=".json, .xlsx, .csv, .fjs, .pbtxt (its CP-SAT model), or no suffix for a folder of CSV files.",
        ),
    ],
    allow_loss: Annotated[
        bool, typer.Option("--allow-loss", help="Save even what the format cannot hold whole.")
    ] = False,
    setting: options.Setting = None,
) -> None:
    """Save a shop in another format. "convert plant shop.xlsx" gives a workbook to type over."""
    options.check_outputs([output], [instance], hf.Instance)
    hf.write(options.read_shop(instance, setting), output, allow_loss=allow_loss)
    tell(f"Saved {output}")


def schema(kind: Annotated[str, typer.Argument(metavar="KIND", help="instance or result.")]) -> None:
    """Print the JSON Schema of a file format."""
    from hybridfjsp.io.json.schema import SHAPES, json_schema
    from hybridfjsp.models.basics.errors import quoted, suggestion

    if kind not in SHAPES:
        raise hf.InputError(f"there is no format {quoted(kind)}; {suggestion(kind, SHAPES)}")
    print(json.dumps(json_schema(kind), indent=2))
