"""What every command does with its command line before it runs."""

from collections import Counter
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from tabgen._common.errors import InputError
from tabgen._common.files import to_path


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        # Typer would let the last of an option's values count.
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for option, count in Counter(given).items():
            if count > 1 and not option.multiple:
                raise InputError(
                    f"{option.opts[0]} is given {count} times: give it once, with commas between "
                    "the values if it takes a list"
                )
        rest = super().parse_args(ctx, args)
        ctx.params |= {name: to_path(x) for name, x in ctx.params.items() if isinstance(x, Path)}
        return rest
