"""Saves a result to all the files that a command was given."""

from collections.abc import Sequence
from pathlib import Path

import hybridfjsp as hf
from hybridfjsp.cli.stopping import stop
from hybridfjsp.cli.terminal import tell
from hybridfjsp.models.basics.errors import Problem


def with_report(outputs: list[Path] | None, report: Path | None) -> list[Path]:
    from hybridfjsp.report.saving import PAGE_SUFFIXES

    if report is not None and report.suffix.lower() not in PAGE_SUFFIXES:
        raise hf.InputError("a report is a web page; end the name in .html, or use --output", str(report))
    return [*(outputs or []), *([report] if report else [])]


@stop.held()
def save_result(result: "hf.Result", outputs: Sequence[Path]) -> list[Path]:
    """JSON goes first: all else can be made from it. Only JSON and the page can tell why there is no schedule."""
    from hybridfjsp.report.saving import PAGE_SUFFIXES, write_naming

    wanted = [path for path in outputs if result.front or path.suffix.lower() in (".json", *PAGE_SUFFIXES)]
    saved: list[Path] = []
    faults: list[Problem] = []
    for path in sorted(wanted, key=lambda path: path.suffix.lower() != ".json"):
        try:
            saved += write_naming(result, path, next((file for file in saved if file.suffix.lower() == ".json"), None))
        except hf.InputError as error:  # one file that cannot be written must not cost the others
            faults.append(Problem("", str(error)))
    if faults:
        for path in saved:
            tell(f"Saved {path}")
        raise hf.InputError(dict.fromkeys(faults))
    return saved
