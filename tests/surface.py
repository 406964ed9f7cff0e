"""The public names, parameters, defaults and flags. `python -m tests.surface` records them."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import typer.main

import tabgen
from tabgen.cli.main import app

MODULES = ("tabgen", "tabgen.lookup", "tabgen.lookup.compiled", "tabgen.antenna", "tabgen.testing")
RELEASED = Path(__file__).with_name("released")
# The surface of the last release.
RECORD = RELEASED / "2.0.0.json"
REQUIRED = "required"
# The classes that users call, and do not only receive.
ANTENNAS = (tabgen.antenna.Dipole, tabgen.antenna.Monopole)


def public_members():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            member = getattr(module, name)
            yield f"{module.__name__}.{name}", member
            if member in ANTENNAS:
                for method, code in inspect.getmembers(member, inspect.isroutine):
                    if not method.startswith("_"):
                        yield f"{module.__name__}.{name}.{method}", code


def _facts_of(member):
    if inspect.ismodule(member):
        return {}
    if member in ANTENNAS:
        attributes = inspect.getmembers(member, lambda item: isinstance(item, property))
        return _parameters_of(member) | {f"attribute {name}": "" for name, _ in attributes}
    if inspect.isclass(member):
        bases = {f"base {base.__name__}": "" for base in member.__mro__[1:-1]}
        fields = getattr(member, "_fields", None) or getattr(member, "__dataclass_fields__", ())
        named = (name for name in fields if not name.startswith("_"))
        return bases | {f"field {index}": name for index, name in enumerate(named)}
    return _parameters_of(member)


def _parameters_of(member):
    facts = {}
    parameters = inspect.signature(getattr(member, "py_func", member)).parameters.values()
    for index, item in enumerate(parameters):
        facts[item.name] = REQUIRED if item.default is item.empty else repr(item.default)
        if item.kind != item.KEYWORD_ONLY:
            facts[f"position {index}"] = item.name
    return facts


def _facts_of_command(command):
    facts, position = {}, 0
    for item in command.params:
        default = REQUIRED if item.required else str(item.default)
        if item.param_type_name == "argument":
            facts[f"position {position}"], position = default, position + 1
        else:
            facts |= dict.fromkeys(item.opts, "flag" if item.is_flag else default)
    return facts


def surface():
    """For each public name and each command, the facts that a program may rely on."""
    program = typer.main.get_command(app)
    commands = {f"tabgen {name}": command for name, command in program.commands.items()}
    return {name: _facts_of(member) for name, member in public_members()} | {
        name: _facts_of_command(command)
        for name, command in {"tabgen": program, **commands}.items()
    }


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(facts)}" for name, facts in surface().items())
    (RELEASED / f"{tabgen.__version__}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
