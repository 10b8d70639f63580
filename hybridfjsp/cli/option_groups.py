"""Options that several commands share, written once as the fields of a dataclass."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

Command = Callable[..., None]


def with_options(group: type) -> Callable[[Command], Command]:
    """Shows Typer the fields of `group` in place of the command's parameter of that type."""
    shared = inspect.signature(group).parameters

    def expand(command: Command) -> Command:
        parameters = dict(inspect.signature(command).parameters)
        holder = next(name for name, parameter in parameters.items() if parameter.annotation is group)
        del parameters[holder]
        parameters.update(shared)

        @wraps(command)
        def expanded(**values: Any) -> None:
            values[holder] = group(**{name: values.pop(name) for name in shared})
            command(**values)

        expanded.__signature__ = inspect.Signature(list(parameters.values()))  # type: ignore[attr-defined]
        expanded.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
        return expanded

    return expand
