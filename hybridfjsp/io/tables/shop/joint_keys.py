"""Keys that hold both the job and its step, such as J1-10, J1O2, O12 or j0102."""

import re

from hybridfjsp.io.tables.sheets.sheet import as_text
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.models.basics.errors import quoted, warn

_STEP = "(?:operation|op|o|step|s|task|t)"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(.{{0,60}}\d)[-_./,: ]{{0,3}}{_STEP}[-_. ]?(\d{{1,9}})",
        rf"(?!{_STEP}[-_./,: ]*\d+$)(.{{0,60}}?[^-_./,: ])[-_./,: ]{{1,3}}(?:{_STEP}[-_. ]?)?(\d{{1,9}})",
        r"([^\W\d]{1,9}\d\d)(\d\d)",
        r"([^\W\d]{1,9}[1-9])([1-9])",
    )
]


def split_key(key: str) -> tuple[str, str] | None:
    return next(((match[1], match[2]) for form in _FORMS if (match := form.fullmatch(key))), None)


def find_joint_key(table: Table) -> None:
    """In a table without a column of jobs, makes such a column stand for both the job and the operation."""
    if "job" in table.columns:
        return
    for index in [table.columns["operation"]] if "operation" in table.columns else table.spare_columns()[:1]:
        keys = [
            as_text(cell) for _, cells in table.body if index < len(cells) and isinstance(cell := cells[index], str)
        ]
        parts = [pair for key in keys if (pair := split_key(key))]
        first_steps = {job: int(step) for job, step in sorted(parts, key=lambda pair: -int(pair[1]))}
        # Serial numbers, such as Op11 to Op25, do not begin anew with each job.
        if len(parts) == len(keys) > 0 and len(set(first_steps.values())) <= max(1, len(first_steps) // 2):
            table.columns["job"] = table.columns["operation"] = index
            reading = f"{quoted(keys[0])} is read as step {parts[0][1]} of the job {quoted(parts[0][0])}"
            warn(f'{table.place(None, index)}: {reading}; if that is wrong, add a column "job"')
