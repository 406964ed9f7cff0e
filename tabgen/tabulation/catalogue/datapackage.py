"""datapackage.json, the Frictionless description of a directory of tables."""

import hashlib
import json
from pathlib import Path
from typing import NotRequired, TypedDict

from tabgen._common.errors import FileError
from tabgen._common.files import explaining, replacing, same_bytes
from tabgen.tabulation.layout import CSV, DIGITS_SUFFIX, METADATA_KEY, Metadata, Table

FILE_NAME = "datapackage.json"
_PACKAGE_NAME = "tabgen"
_LOCK_SECONDS = 30


class Resource(TypedDict):
    name: str
    path: str
    format: str
    mediatype: str
    encoding: NotRequired[str]
    hash: str
    schema: dict[str, list[dict[str, str]]]
    tabgen: Metadata


def file_hash(path: Path) -> str:
    with explaining("read", path), path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def read_resources(directory: Path) -> dict[str, Resource] | None:
    """Read the package's entries by path: {} if there is no package, None if it is not ours."""
    path = directory / FILE_NAME
    with explaining("read", path):
        if not path.exists():
            return {}
        content = path.read_bytes()
    try:
        package = json.loads(content)
        if package.get("name") != _PACKAGE_NAME:
            return None
        return {str(resource["path"]): resource for resource in package["resources"]}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise FileError(f"{path} is truncated or damaged; delete it and build again") from None


def own_resources(directory: Path) -> dict[str, Resource]:
    """Give the entries whose files exist, of a package that tabgen may write to."""
    listed = read_resources(directory)
    if listed is None:
        raise FileError(f"{directory} has another program's {FILE_NAME}")
    return {path: entry for path, entry in listed.items() if (directory / path).is_file()}


def find_resource(path: Path) -> Resource | None:
    """Find the entry for this file in its own directory's package, or in the one above."""
    for directory in path.absolute().parents[:2]:
        resources = read_resources(directory) or {}
        if resource := resources.get(path.absolute().relative_to(directory).as_posix()):
            return resource
    return None


def describe_file(directory: Path, name: str, suffix: str, table: Table) -> Resource:
    path = directory / (name + suffix)
    columns = table.layout.columns
    fields = [
        {
            "name": column.name,
            "type": "number" if column.kind == "double" else column.kind,
            "description": column.description,
            "unit": column.unit,
        }
        for column in columns
    ]

    if suffix != CSV:
        fields += [
            {"name": column.name + DIGITS_SUFFIX, "type": "string", "description": "Its digits"}
            for column in columns
            if column.kind == "number"
        ]

    return {
        "name": f"{name.replace('/', '-')}-{suffix[1:]}",
        "path": name + suffix,
        "format": suffix[1:],
        "mediatype": "text/csv" if suffix == CSV else "application/vnd.apache.parquet",
        **({"encoding": "utf-8"} if suffix == CSV else {}),  # type: ignore[typeddict-item]
        "hash": file_hash(path),
        "schema": {"fields": fields},
        METADATA_KEY: table.description,
    }


def add_resources(directory: Path, entries: list[Resource]) -> None:
    """Add entries under a lock, so that builds into one directory do not lose each other's."""
    # Imported here, as reading a table needs no lock.
    import filelock

    lock = directory / f".{FILE_NAME}.lock"
    try:
        with filelock.SoftFileLock(lock, timeout=_LOCK_SECONDS):
            added = {entry["path"]: entry for entry in entries}
            _write_resources(directory, own_resources(directory) | added)
    except filelock.Timeout:
        raise FileError(f"{lock} stays locked: delete it if no other build is running") from None


def _write_resources(directory: Path, resources: dict[str, Resource]) -> None:
    package = {
        "name": _PACKAGE_NAME,
        "title": "Auxiliary functions of the straight receiving antenna, correctly rounded",
        "licenses": [{"name": "MIT"}],
        "resources": [resources[path] for path in sorted(resources)],
    }
    with replacing(directory / FILE_NAME, same_bytes) as file:
        file.write(json.dumps(package, indent=1).encode() + b"\n")
