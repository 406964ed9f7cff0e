"""datapackage.json, the Frictionless description of a directory of tables."""

import hashlib
import json
from pathlib import Path
from typing import Any

from tabgen._errors import FileError
from tabgen._files import explaining, replacing, same_bytes
from tabgen.tabulation.encoding import CSV
from tabgen.tabulation.layout import DIGITS_SUFFIX, METADATA_KEY, Table

FILE_NAME = "datapackage.json"
_PACKAGE_NAME = "tabgen"
Resource = dict[str, Any]


def file_hash(path: Path) -> str:
    with explaining("read", path), path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def read_resources(directory: Path) -> dict[str, Resource] | None:
    """The entries by path: none if there is no such file, and None if it is another program's."""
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


def find_resource(path: Path) -> Resource | None:
    """The entry for this file in its own directory's package, or in the one above."""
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
        **({"encoding": "utf-8"} if suffix == CSV else {}),
        "hash": file_hash(path),
        "schema": {"fields": fields},
        METADATA_KEY: table.description,
    }


def write_resources(directory: Path, resources: dict[str, Resource]) -> None:
    package = {
        "name": _PACKAGE_NAME,
        "title": "Auxiliary functions of the straight receiving antenna, correctly rounded",
        "licenses": [{"name": "MIT"}],
        "resources": [resources[path] for path in sorted(resources)],
    }
    with replacing(directory / FILE_NAME, same_bytes) as file:
        file.write(json.dumps(package, indent=1).encode() + b"\n")
