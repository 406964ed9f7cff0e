"""Write measured tables into the manual, so that no figure is copied by hand."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from tabgen._common.files import replacing

DOCS = Path(__file__).resolve().parent.parent / "docs"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def write_section(page: str, name: str, text: str) -> None:
    """Print the text, and put it between the page's `<!-- name -->` and the next `<!-- end -->`."""
    print(text, flush=True)
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(?=<!-- end -->)", re.S)
    content, count = pattern.subn(lambda at: f"{at[1]}\n{text}\n", (DOCS / page).read_text("utf-8"))
    if count != 1:
        raise LookupError(f"docs/{page} has no one place for {name}")
    with replacing(DOCS / page) as file:
        file.write(content.encode())
