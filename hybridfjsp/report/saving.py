"""`write`: the path's suffix decides between data, the interactive report and figures."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hybridfjsp import io
from hybridfjsp.io.disk.files import require_writable, write_text
from hybridfjsp.io.writing import RESULT_SUFFIXES
from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result

PAGE_SUFFIXES = (".html", ".htm")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
MODEL_SUFFIX = ".pbtxt"


def check_output(path: str | os.PathLike[str], kind: type[Instance | Result] = Result) -> None:
    """Refuses a path that `write` would refuse."""
    suffix = Path(path).suffix.lower()
    if kind is Instance and suffix == MODEL_SUFFIX:
        require_writable(Path(path))
    elif kind is not Result or suffix in RESULT_SUFFIXES:
        io.check_output(path, kind)
    elif suffix in (*PAGE_SUFFIXES, *FIGURE_SUFFIXES):
        require_writable(Path(path))
    else:
        known = ", ".join((*RESULT_SUFFIXES, PAGE_SUFFIXES[0], *FIGURE_SUFFIXES))
        raise InputError(f"the suffix decides the format; end the name in {known}", str(path))


def write(content: Instance | Result, path: str | os.PathLike[str], *, allow_loss: bool = False) -> list[Path]:
    """Saves a shop or a result, and returns the files written. Each is replaced whole or not at all.

    A shop goes to .json, .xlsx, .csv, FJSPLIB (.fjs, .txt, .dat) or, without a suffix, a folder of CSV files. A format
    that cannot hold all of it is refused unless `allow_loss` is set. To .pbtxt goes its `cp_model`, as a text proto.

    A result goes whole to .json, as its recommended plan with the front's figures to .xlsx or .csv, as an interactive
    report to .html, and as a sheet of figures to .png, .svg or .pdf.
    """
    target = Path(path)
    if isinstance(content, Instance) and target.suffix.lower() == MODEL_SUFFIX:
        return _write_model(content, target)
    if isinstance(content, Result):
        check_output(target)
        if target.suffix.lower() in FIGURE_SUFFIXES:
            return write_figure(content, target)
        if target.suffix.lower() in PAGE_SUFFIXES:
            return write_page(content, target)
        if target.suffix.lower() != ".json":
            from hybridfjsp.validation.completion import with_missing_figures

            content = replace(content, front=with_missing_figures(content))
    return io.write(content, path, allow_loss=allow_loss)


def _write_model(instance: Instance, path: Path) -> list[Path]:
    from hybridfjsp.solving.own_model import text_proto

    check_output(path, Instance)
    write_text(path, text_proto(instance))
    return [path]


def write_naming(result: Result, path: Path, source: Path | None) -> list[Path]:
    """Like `write`, but the commands in a report name `source`, the file that holds the result."""
    return write_page(result, path, source) if path.suffix.lower() in PAGE_SUFFIXES else write(result, path)


def write_page(result: Result, path: Path, source: Path | None = None) -> list[Path]:
    from hybridfjsp.report.page import render_page

    write_text(path, render_page(result, source))
    return [path]


def check_figure(name: str, paths: Sequence[Path]) -> None:
    from hybridfjsp.report.figures.sheet import FIGURES

    if name not in FIGURES:
        raise InputError(f"there is no figure {quoted(name)}; {suggestion(name, FIGURES)}")
    for path in paths:
        if path.suffix.lower() not in FIGURE_SUFFIXES:
            raise InputError(f"a figure is a picture; end the name in {', '.join(FIGURE_SUFFIXES)}", str(path))


def write_figure(result: Result, path: Path, name: str | None = None) -> list[Path]:
    """One figure, or without a name all of them on one sheet."""
    from hybridfjsp.report.figures.sheet import save_sheet

    save_sheet(result, path, name)
    return [path]
