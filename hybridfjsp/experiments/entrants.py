"""Who takes part in a study: a built-in method with its parameters, or a user's own function."""

import hashlib
import inspect
import marshal
import sys
import sysconfig
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from hybridfjsp.heuristics.wolves.evolution import PopulationMethod
from hybridfjsp.methods import make_method
from hybridfjsp.models.basics.errors import InputError, quoted

OwnMethod = Callable[..., object]
Methods = Sequence[str | OwnMethod] | Mapping[str, str | OwnMethod]

OPTIONS = ("objectives", "time_limit", "iterations", "evaluations", "seed", "workers")


@dataclass(frozen=True)
class Entrant:
    """`name` labels it in tables. A user's function has `source`, a digest of its code, in place of parameters."""

    name: str
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    source: str | None = None
    function: OwnMethod | None = None

    @property
    def counts_evaluations(self) -> bool:
        if self.function is not None:
            return "evaluations" in inspect.signature(self.function).parameters
        return isinstance(make_method(self.method, {}), PopulationMethod)


def built_in(name: str, method: str, parameters: Mapping[str, object]) -> Entrant:
    """With every parameter spelt out, so that a saved run says all about itself."""
    made: Any = make_method(method, parameters)
    return Entrant(name, method, asdict(made))


def entrants_of(methods: Methods) -> list[Entrant]:
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    named = list(methods.items()) if isinstance(methods, Mapping) else [(_name(method), method) for method in methods]
    names = [str(name) for name, _ in named]
    if not names:
        raise InputError("there is no method to run; name one or more")
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two methods are called {quoted(twice[0])}; leave one out, or give it another name")
    return [_own(str(name), each) if callable(each) else built_in(str(name), str(each), {}) for name, each in named]


def accepted_options(function: OwnMethod) -> list[str]:
    """`**options` get those that `solve` takes, so that they can be handed on to it."""
    parameters = inspect.signature(function).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return [name for name in OPTIONS if name in parameters or (takes_all and name != "evaluations")]


def pickled(entrant: Entrant) -> bytes:
    """A function that is not installed travels with its code, so workers need no copy of the user's file."""
    import cloudpickle

    module = sys.modules.get(getattr(_unwrapped(entrant.function), "__module__", ""))
    installed = (Path(sysconfig.get_path(kind)) for kind in ("purelib", "platlib", "stdlib"))
    file = getattr(module, "__file__", None)
    ours = module is not None and module.__name__.partition(".")[0] == "hybridfjsp"
    by_value = file and not ours and not any(map(Path(file).is_relative_to, installed))
    if by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(entrant))
    except Exception as error:
        mend = "make what cannot be pickled inside the function"
        raise InputError(f"the method {quoted(entrant.name)} cannot be sent to a cluster ({error}); {mend}") from None
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(module)


def _own(name: str, function: OwnMethod) -> Entrant:
    try:
        inspect.signature(function).bind("instance", **dict.fromkeys(accepted_options(function)))
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the method {quoted(name)} cannot be called ({error}); it must take the instance, "
            f"and may take {', '.join(OPTIONS)} by name"
        ) from None
    source = hashlib.sha256(_code(function).encode(errors="replace")).hexdigest()[:16]
    return Entrant(name, _name(function), source=source, function=function)


def _unwrapped(function: Any) -> Any:
    return _unwrapped(function.func) if isinstance(function, partial) else function


def _name(method: object) -> str:
    inner = _unwrapped(method)
    return method if isinstance(method, str) else getattr(inner, "__name__", type(inner).__name__)


def _code(function: Any) -> str:
    """Text that changes when the function, its file or the values bound to it do."""
    if isinstance(function, partial):
        return f"{_code(function.func)} {function.args} {function.keywords}"
    try:
        text = inspect.getsource(sys.modules[function.__module__])
    except (KeyError, OSError, TypeError, AttributeError):
        text = ""
    if inspect.ismethod(function):
        return f"{_code(function.__func__)} {getattr(function.__self__, '__dict__', '')}"
    if not inspect.isfunction(function):
        return f"{text} {_name(function)} {getattr(function, '__dict__', '')}"
    try:
        text += inspect.getsource(function)
    except OSError:
        text += marshal.dumps(function.__code__, 2).hex()
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    bound = [_name(value) if inspect.isfunction(value) else value for value in cells]
    return f"{text} {function.__defaults__} {function.__kwdefaults__} {bound}"
