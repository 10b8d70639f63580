"""The weights that a command is given: as numbers, or as experts' judgments on the command line or in files."""

import re
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli.options import parse_weights
from hybridfjsp.cli.terminal import tell
from hybridfjsp.models.basics.errors import InputError, quoted

Judgments = Annotated[
    list[str] | None,
    typer.Option(
        metavar="X|FILE",
        help="Weights by fuzzy AHP, once for each expert: how much the first objective counts against the second, "
        "from 0.1 to 0.9, or a file of judgment matrices.",
    ),
]
Judgment = float | list[list[float]]


def chosen_weights(weights: str | None, judgments: list[str] | None) -> list[float] | None:
    if not judgments:
        return parse_weights(weights)
    if weights is not None:
        raise InputError("--weights and --judgment both set the weights; give one of them")
    shares = hf.fuzzy_weights(*(judgment for text in judgments for judgment in _judgments(text)))
    if len(shares) != 2:
        raise InputError(f"the judgments compare {len(shares)} objectives, but a front has two; give 2 × 2 matrices")
    tell(f"The judgments pass the consistency test, and give the weights {shares[0]:.4f} and {shares[1]:.4f}.")
    return list(shares)


def _judgments(argument: str) -> list[Judgment]:
    from hybridfjsp.io.disk.files import about, read_bytes
    from hybridfjsp.io.disk.text import decode_text

    if re.fullmatch(r"0,\d+", argument):  # a decimal comma: 0 is no judgment
        return [float(argument.replace(",", "."))]
    if re.fullmatch(r"[-+\d.,;\s]*", argument):
        return _parsed(argument.replace(";", "\n")) if ";" in argument else list(_numbers(argument, "--judgment"))
    with about(argument):
        if not Path(argument).exists():
            raise InputError("there is no such file; give --judgment a number from 0.1 to 0.9, or a file of matrices")
        return _parsed(decode_text(read_bytes(Path(argument))))


def _parsed(text: str) -> list[Judgment]:
    """A row a line. A matrix ends when it is square, and a number alone on its line is a whole judgment."""
    matrices: list[list[list[float]]] = []
    for number, line in enumerate(text.splitlines(), 1):
        content = line.partition("#")[0].strip(" \t,;")
        if not content:
            continue
        if not matrices or len(matrices[-1]) == len(matrices[-1][0]):
            matrices.append([])
        decimal_commas = re.search("[;\t]", content)
        matrices[-1].append(_numbers(content.replace(",", ".") if decimal_commas else content, f"line {number}"))
    if not matrices:
        raise InputError("there is no judgment in it; write a row of the matrix on each line")
    return [matrix[0][0] if len(matrix[0]) == 1 else matrix for matrix in matrices]


def _numbers(text: str, place: str) -> list[float]:
    try:
        return [float(word) for word in re.split(r"[,;\s]+", text.strip())]
    except ValueError:
        raise InputError(f"{place} is {quoted(text)}; give only numbers, such as 0.6") from None
