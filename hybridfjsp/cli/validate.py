"""hybridfjsp validate"""

import json
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import amount, say


def validate(
    instance: options.InstanceArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="A result JSON from any solver.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Check schedules against a shop's rules, and recompute their makespan and energy."""
    from hybridfjsp.io import read_schedules

    shop = hf.read(instance)
    findings = [hf.validate(shop, listed) for listed in read_schedules(schedule, shop)]
    if not findings:
        raise hf.NoScheduleError(f"{schedule} has an empty front")
    if as_json:
        schedules = [
            {"valid": x.valid, **vars(x), "violations": [fault._asdict() for fault in x.violations]} for x in findings
        ]
        print(json.dumps({"valid": all(findings), "schedules": schedules}, indent=2))
    else:
        for number, finding in enumerate(findings, 1):
            figures = f"makespan {amount(finding.makespan)}, energy {amount(finding.energy)}"
            say(f"Schedule {number}: valid, {figures}" if finding else f"Schedule {number}: invalid")
            for violation in finding.violations:
                say(f"  {violation}")
    raise typer.Exit(0 if all(findings) else 1)
