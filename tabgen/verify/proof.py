"""Prove whole files: every cell, the grid, and the hash."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from tabgen._common.errors import FileError
from tabgen._common.progress import Progress
from tabgen._common.workers import Workers
from tabgen.tabulation.catalogue import datapackage
from tabgen.tabulation.catalogue.names import locate
from tabgen.tabulation.grid import Segment
from tabgen.tabulation.layout import CSV, PARQUET
from tabgen.tabulation.read.opening import StoredTable, open_table
from tabgen.verify.complex_vectors import ComplexVectors, open_complex_vectors, prove_complex_rows
from tabgen.verify.rows import Outcome, Task, prove_batch

MOST_FAULTS_SHOWN = 20
_ROWS_A_TASK = 250
Provable = StoredTable | ComplexVectors


@dataclass
class Proof:
    table: Provable
    rows: int = 0
    fault_count: int = 0
    faults: list[str] = field(default_factory=list)

    def add(self, message: str) -> None:
        self.fault_count += 1
        if len(self.faults) < MOST_FAULTS_SHOWN:
            self.faults.append(message)

    def record(self, outcome: Outcome) -> None:
        for row, column, message in outcome.faults:
            self.add(f"row {row}, column {column}: {message}")
        self.rows += outcome.rows


def find_tables(given: str) -> tuple[list[Provable], list[Path]]:
    """Find the tables of a file, directory or catalogue name, and those listed but missing."""
    path = Path(given)
    if path.name == datapackage.FILE_NAME and path.is_file():
        path = path.parent
    elif not path.is_dir():
        return [_opened(file) for file in ([path] if path.is_file() else locate(given))], []

    listed = {path / name for name in datapackage.read_resources(path) or ()}
    present = {
        file
        for pattern in ("*", "vectors/*")
        for file in path.glob(pattern)
        if file.suffix.lower() in (CSV, PARQUET)
    }
    if not listed | present:
        raise FileError(f"{path} holds no table")
    return [_opened(file) for file in sorted(present)], sorted(listed - present)


def _opened(path: Path) -> Provable:
    if vectors := open_complex_vectors(path):
        return vectors
    table = open_table(path)
    if table.is_resaved:
        raise FileError(
            f"{path} was re-saved by another program, which shortened or rewrote its numbers: "
            "prove the file that tabgen wrote, or judge these digits with tabgen check --digits"
        )
    return table


def prove(table: Provable, workers: Workers, progress: Progress) -> Proof:
    if isinstance(table, StoredTable):
        return _prove_table(table, workers, progress)
    found, starts = Proof(table), range(0, len(table.rows), _ROWS_A_TASK)
    tasks = (
        (table.layout, first + 1, table.rows[first : first + _ROWS_A_TASK]) for first in starts
    )
    progress.start(table.path.name, len(table.rows))
    for outcome in workers.map(prove_complex_rows, tasks):
        found.record(outcome)
        progress.advance(outcome.rows)
    return found


def _prove_table(table: StoredTable, workers: Workers, progress: Progress) -> Proof:
    found, description = Proof(table), table.description
    for name in description.false_fields:
        found.add(f"its metadata's field {name} does not give the formulas that are proved")

    progress.start(table.path.name, description.rows)
    points = hashlib.sha256()
    for outcome in workers.map(prove_batch, _tasks(table)):
        found.record(outcome)
        points.update(outcome.point_lines)
        progress.advance(outcome.rows)

    if description.rows not in (None, found.rows):
        found.add(f"has {found.rows} rows, and its grid has {description.rows}")
    elif description.points_sha256 not in (None, points.hexdigest()):
        found.add("its arguments are not the points that its metadata lists")
    resource = datapackage.find_resource(table.path)
    if resource and resource.get("hash") != datapackage.file_hash(table.path):
        found.add(f"its SHA-256 hash is not the one in {datapackage.FILE_NAME}")
    return found


def _tasks(table: StoredTable) -> Iterator[Task]:
    layout, _, segments, points_sha256, *_ = table.description
    is_listed = points_sha256 is not None
    # Scattered points need a large task to find enough neighbours in it.
    rows = 1000 if segments else 20_000
    if layout.is_vectors or layout.digits > 100:
        rows = _ROWS_A_TASK

    done = 0
    for batch in table.batches(rows):
        yield Task(layout, batch, done + 1, _part(segments, done, batch.rows), is_listed)
        done += batch.rows


def _part(segments: Sequence[Segment], first: int, rows: int) -> tuple[Segment, ...]:
    """Cut this many rows from `first` on out of the segments, as segments of their own."""
    parts = []
    for start, step, count, n in segments:
        low, high = max(first, 0), min(first + rows, count)
        if low < high:
            parts.append(Segment(start + low * step, step, high - low, n))
        first -= count
    return tuple(parts)
