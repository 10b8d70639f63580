"""hybridfjsp validate"""

import json
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.terminal import say
from hybridfjsp.models.basics.numbers import amount, counted

if TYPE_CHECKING:
    from hybridfjsp.validation.rules.verdict import Verdict, Violation

_MOST_VALID_LISTED = 5
_MOST_VIOLATIONS = 50
_CHECKS = {"rules": "the rule checker", "graph": "the graph", "cp-sat": "CP-SAT"}


def validate(
    instance: options.InstanceArgument,
    schedule: Annotated[
        Path, typer.Argument(metavar="SCHEDULE", help="A result JSON, a workbook or a CSV table, from any solver.")
    ],
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="After this, the CP-SAT check is skipped.")
    ] = 60,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    setting: options.Setting = None,
) -> None:
    """Check schedules in three independent ways."""
    from hybridfjsp.checking.validating import validate_front
    from hybridfjsp.io import read_schedules

    shop = options.read_shop(instance, setting)
    front, bounds = read_schedules(schedule, shop, options.parse_assignments(setting, "--setting", "decimal=comma"))
    if not front:
        raise hf.NoScheduleError(f"{schedule} has an empty front")
    findings = validate_front(shop, front, bounds, time_limit)
    if as_json:
        agree = all(finding.agree for finding in findings)
        print(
            json.dumps({"valid": all(findings), "agree": agree, "schedules": list(map(_document, findings))}, indent=2)
        )
    else:
        _show_findings(findings, shop)
        _show_agreement(findings, shop)
    raise typer.Exit(0 if all(findings) else 1)


def _document(finding: "hf.Validation") -> dict[str, object]:
    return {
        "valid": finding.valid,
        "agree": finding.agree,
        **{name: getattr(finding, name) for name in ("makespan", "energy", "tardiness")},
        "violations": _listed(finding.violations),
        "facts": finding.facts,
        "placed_maintenance": [row._asdict() for row in finding.placed_maintenance],
        "placed_trips": [{**trip._asdict(), "vehicle": vehicle} for trip, vehicle in finding.placed_trips],
        "checks": {
            name: {
                "valid": None if check.skipped else check.valid,
                **asdict(check),
                "violations": _listed(check.violations),
            }
            for name, check in finding.checks.items()
        },
    }


def _listed(violations: "tuple[Violation, ...]") -> list[dict[str, str]]:
    return [violation._asdict() for violation in violations]


def _show_findings(findings: "list[hf.Validation]", shop: "hf.Instance") -> None:
    valid = [finding for finding in findings if finding]
    for number, finding in enumerate(findings, 1):
        if not finding:
            only_bounds = all(violation.rule == "bound" for violation in finding.violations)
            say(f"Schedule {number}: {'beats a stated bound' if only_bounds else 'invalid'}", "red")
            for violation in finding.violations[:_MOST_VIOLATIONS]:
                say(f"  {violation}")
            if len(finding.violations) > _MOST_VIOLATIONS:
                say(f"  and {len(finding.violations) - _MOST_VIOLATIONS:,} more; --json lists them all")
        elif len(valid) <= _MOST_VALID_LISTED:
            say(f"Schedule {number}: valid, {_figures([finding], shop)}")
    if len(valid) > _MOST_VALID_LISTED:
        say(f"{len(valid)} of {len(findings)} schedules are valid: {_figures(valid, shop)}")
    if facts := max(finding.facts for finding in findings):
        rows = f"{counted(facts, 'row')} of done or running work"
        say(f"Taken as fact, and not checked against shifts, times or modes: {rows}.")
    if any(finding.placed_maintenance for finding in valid):
        say("Where no maintenance is listed, every task still fits; the energy is that of the best placement.")
    if any(finding.placed_trips for finding in valid):
        say("Where no trip names a vehicle, tours were found that fit; the energy is theirs, and --json lists them.")


def _figures(findings: "list[hf.Validation] | list[Verdict]", shop: "hf.Instance") -> str:
    from hybridfjsp.choosing.energy import energy_in_both_units
    from hybridfjsp.models.shop.wording import duration

    def shown(name: str, value: float) -> str:
        if name == "energy":
            return energy_in_both_units(shop, value, decimals=7)
        return duration(shop, value) if shop.clock else amount(value, shop.units.time, decimals=7)

    parts = []
    for name in ("makespan", "energy", "tardiness") if shop.has_power else ("makespan", "tardiness"):
        if values := [value for finding in findings if (value := getattr(finding, name)) is not None]:
            parts.append(f"{name} {' to '.join(shown(name, value) for value in sorted({min(values), max(values)}))}")
    return ", ".join(parts)


def _show_agreement(findings: "list[hf.Validation]", shop: "hf.Instance") -> None:
    skipped = Counter(item for finding in findings for item in finding.skipped.items())
    if all(finding.agree for finding in findings):
        say("The checks that ran agree." if skipped else "The rule checker, the graph and CP-SAT agree.")
    for (name, reason), count in skipped.items():
        say(f"{_CHECKS[name]} was skipped on {count} of {len(findings)}: {reason}.", "yellow")
    for number, finding in enumerate(findings, 1):
        if not finding.agree:
            say(f"The checks disagree on schedule {number}, which is a fault in hybridfjsp:", "red")
            for name, check in finding.checks.items():
                say(f"  {_CHECKS[name]}: {check.skipped or next(iter(check.violations), _figures([check], shop))}")
