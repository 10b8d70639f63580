"""What programs may rely on. A line of public_surface.txt is never changed or removed; new ones are added.

To list the lines of this checkout: python -m tests.test_public_surface
"""

import inspect
from dataclasses import fields
from pathlib import Path
from pkgutil import resolve_name

import typer

import hybridfjsp as hf
from hybridfjsp.cli import app
from hybridfjsp.experiments.study import Options
from hybridfjsp.methods import METHODS


def python_surface(module):
    for name in module.__all__:
        member, label = getattr(module, name), f"{module.__name__}.{name}"
        yield label
        if inspect.ismodule(member):
            yield from python_surface(member)
            continue
        if inspect.isclass(member):
            yield from (f"{label}.{attribute}" for attribute in vars(member) if not attribute.startswith("_"))
        if not (inspect.isclass(member) and issubclass(member, BaseException)):
            yield from (f"{label}({words})" for words in parameters(member))


def parameters(function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values(), 1):
        position = f"{place}: " if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        yield position + str(parameter.replace(annotation=parameter.empty))


def command_surface(command, label):
    yield label
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    yield from (f"{label} argument {place}: {argument.name}" for place, argument in enumerate(arguments, 1))
    yield from (f"{label} {flag}" for option in command.params if option not in arguments for flag in option.opts)
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_surface(subcommand, f"{label} {name}")


def surface():
    return sorted(
        {
            *python_surface(hf),
            *(f"option of the experiments: {name}" for name in Options.__annotations__),
            *command_surface(typer.main.get_command(app), "$ hybridfjsp"),
            *(f"method {name}" for name in METHODS),
            *(f"method {name}: {each.name}" for name, path in METHODS.items() for each in fields(resolve_name(path))),
        }
    )


def test_the_public_surface_is_the_pinned_one():
    pinned = set(Path(__file__).with_name("public_surface.txt").read_text(encoding="utf-8").splitlines())
    now_optional = {f"{line.partition('=')[0]})" for line in surface() if "=" in line}
    assert pinned - set(surface()) - now_optional == set(), "these are promised to users"
    assert set(surface()) - pinned == set(), "pin these, or make them private"


def test_the_manual_names_every_command_and_every_public_name():
    docs = Path(__file__).parents[1] / "docs"
    python, command_line = ((docs / page).read_text(encoding="utf-8") for page in ("python.md", "command-line.md"))
    assert [name for name in hf.__all__ if f"`{name}" not in python] == []
    assert [name for name in typer.main.get_command(app).commands if f"`{name}" not in command_line] == []


if __name__ == "__main__":
    print(*surface(), sep="\n")
