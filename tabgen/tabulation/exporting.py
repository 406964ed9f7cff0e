"""Hand out a shipped table in either format. An installed package carries only the Parquet."""

from pathlib import Path

from tabgen._files import check_suffix, explaining, replacing
from tabgen.tabulation.encoding import CSV, PARQUET, csv_header, shortest_scientific
from tabgen.tabulation.reading import locate, open_table


def as_csv(name: str) -> bytes:
    table = open_table(locate(name)[0])
    layout = table.description.layout
    lines = []
    for texts, doubles in table.batches(10_000):
        columns = [
            texts.get(column) or [shortest_scientific(x) for x in doubles[column] if x is not None]
            for column, *_ in layout.columns
        ]
        lines += [",".join(cell or "" for cell in row) + "\n" for row in zip(*columns, strict=True)]
    return csv_header(layout) + "".join(lines).encode()


def export(name: str, path: Path) -> None:
    if check_suffix(path, CSV, PARQUET) == CSV:
        content = as_csv(name)
    else:
        with explaining("read", source := locate(name)[0]):
            content = source.read_bytes()
    with replacing(path) as file:
        file.write(content)
