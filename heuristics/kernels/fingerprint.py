"""All that Numba freezes into a compiled kernel, as text. Numba notices changes only in the kernel's own file."""

from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("numba", "numpy")  # their versions stand for their code


def fingerprint(function: object) -> str:
    """Its code, and that of all it calls, with the constants that they read from any module."""
    return "\n".join(_value(function, set()))


def type_text(numba_type: Any) -> str:
    """The name of a named tuple's type leaves out its fields, whose order is compiled in."""
    members = [type_text(member) for member in getattr(numba_type, "types", ())]
    return f"{numba_type} {_fields(getattr(numba_type, 'instance_class', None))} {members}"


def _fields(kind: object) -> tuple[str, ...]:
    return getattr(kind, "_fields", ())


def _value(value: Any, seen: set[object]) -> Iterator[str]:
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType) and value.__module__.partition(".")[0] not in _LIBRARIES:
        yield f"{value.__module__}.{value.__qualname__} {getattr(value, 'is_inlined', False)}"
        if value not in seen:
            seen.add(value)
            yield from _code(value.__code__, value.__globals__, seen)
            yield from _value((value.__defaults__, *(cell.cell_contents for cell in value.__closure__ or ())), seen)
    elif isinstance(value, tuple):
        yield f"tuple {len(value)} {_fields(value)}"
        for member in value:
            yield from _value(member, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, ModuleType) or callable(value):
        yield f"{getattr(value, '__module__', '')}.{getattr(value, '__name__', value)} {_fields(value)}"
    else:
        yield repr(value)


def _code(code: CodeType, names: dict[str, Any], seen: set[object]) -> Iterator[str]:
    yield f"{code.co_code.hex()} {code.co_names} {code.co_varnames} {code.co_argcount}"
    for constant in code.co_consts:
        yield from _code(constant, names, seen) if isinstance(constant, CodeType) else _value(constant, seen)
    for name in filter(names.__contains__, code.co_names):
        yield from _with_members(names[name], code.co_names, seen)


def _with_members(value: object, used: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    """As in `plan.MAKESPAN`. A name that the code uses for something else may come along, which does no harm."""
    yield from _value(value, seen)
    if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
        for name in filter(vars(value).__contains__, used):
            yield from _with_members(vars(value)[name], tuple(other for other in used if other != name), seen)
