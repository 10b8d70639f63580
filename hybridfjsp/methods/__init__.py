"""The registry of methods. A method is a frozen dataclass of its parameters, with `run(search)`."""

from collections.abc import Mapping
from dataclasses import fields
from pkgutil import resolve_name

from hybridfjsp.models.basics.errors import InputError, quoted, suggestion
from hybridfjsp.models.search import Method

METHODS = {
    "hybrid": "hybridfjsp.methods.hybrid:Hybrid",
    "exact": "hybridfjsp.methods.exact:Exact",
    "dispatch": "hybridfjsp.methods.dispatch:Dispatch",
    "imod-gwo": "hybridfjsp.heuristics.wolves.imod_gwo:ImodGwo",
    "nsga2": "hybridfjsp.heuristics.wolves.nsga2:Nsga2",
    "mo-jaya": "hybridfjsp.heuristics.wolves.mo_jaya:MoJaya",
    "mowpa": "hybridfjsp.heuristics.wolves.mowpa:Mowpa",
}
DEFAULT_METHOD = "hybrid"

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a name"}


def make_method(name: str, parameters: Mapping[str, object]) -> Method:
    if name not in METHODS:
        raise InputError(f"there is no method {quoted(name)}; {suggestion(name, METHODS)}")
    method_class = resolve_name(METHODS[name])
    defaults = {field.name: field.default for field in fields(method_class)}
    for key, value in parameters.items():
        if key not in defaults:
            mend = suggestion(key, defaults) if defaults else "it takes none"
            raise InputError(f"{name} has no parameter {quoted(key)}; {mend}")
        kind = type(defaults[key])
        if type(value) is not kind and not (kind is float and isinstance(value, int | float)):
            raise InputError(f"the parameter {key} is {quoted(value)}; give {_KINDS[kind]}")
    method: Method = method_class(**parameters)
    return method
