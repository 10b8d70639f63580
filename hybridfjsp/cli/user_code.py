"""Loads a user's own function, named on the command line as MODULE:FUNCTION."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion


def load_function(reference: str, flag: str, example: str) -> Callable[..., object]:
    source, _, name = reference.rpartition(":")
    if not source or not name:
        raise InputError(f"{flag} is {quoted(reference)}; give MODULE:FUNCTION, such as {example}")
    try:
        members = _members(source)
    except (Exception, SystemExit) as error:
        mend = "name a Python file, or a module that imports without error"
        raise InputError(f"{quoted(source)} cannot be loaded ({type(error).__name__}: {error}); {mend}") from None
    functions = {key: member for key, member in members.items() if callable(member)}
    if name not in functions:
        raise InputError(f"{quoted(source)} has no function {quoted(name)}; {suggestion(name, functions)}")
    return functions[name]


def _members(source: str) -> dict[str, object]:
    """A file wins over an installed module of its name, and may import its neighbours."""
    from importlib.util import module_from_spec, spec_from_file_location

    path = Path(source if source.endswith(".py") else f"{source}.py")
    if not (source.endswith(".py") or path.is_file()):
        sys.path.append(str(Path.cwd()))
        return vars(import_module(source))
    sys.path.append(str(path.resolve().parent))  # last, so that a user's file cannot hide a library
    spec = spec_from_file_location(f"users_{path.stem}" if path.stem in sys.modules else path.stem, path)
    if spec is None or spec.loader is None:
        raise ImportError(path)
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return vars(module)
