"""What could mean two things is refused by every command, before anything is done."""

from pathlib import Path

import pytest
import typer.main

from tabgen.cli.main import app

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_refused_the_second_time(refused, name):
    options = [each for each in COMMANDS[name].params if each.param_type_name == "option"]
    for option in (each for each in options if each.name != "skip_region"):
        first, last = option.opts[0], option.opts[-1]
        words = [first, last] if option.is_flag else [f"{first}=1", last, "2"]
        assert f"{first} is given 2 times" in refused(name, *words)
    assert options
    assert not list(Path().iterdir())
