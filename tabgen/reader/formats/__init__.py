"""From a file to a sheet, with one module a format. The content decides which, not the name."""

import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path

from tabgen._common.errors import FileError
from tabgen._common.files import explaining
from tabgen.reader.formats import arrays, json_tables, parquet, text, workbook
from tabgen.reader.formats.content import read_content, source_name, zip_members
from tabgen.reader.formats.decoding import check_line_count
from tabgen.reader.options import Options
from tabgen.reader.sheet import Sheet

_ZIP_MAGIC, _OLD_EXCEL_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_PACKINGS = {
    "bzip2": re.compile(rb"BZh[1-9]"),
    "xz": re.compile(rb"\xfd7zXZ"),
    "zstd": re.compile(rb"\x28\xb5\x2f\xfd"),
}


def open_sheet(given: str, options: Options) -> Sheet:
    """Open a user's file, or standard input, within the limits on size."""
    content, source = read_content(given), source_name(given)
    if content.startswith(_ZIP_MAGIC):
        members = zip_members(content, source)
        if members and all(name.endswith(".npy") for name in members):
            return arrays.npz_sheet(content, source, options)
        if any(name.startswith("xl/") for name in members):
            return workbook.workbook_sheet(content, source, options)
        raise FileError(f"{source} is an archive, but not .xlsx or .npz: unpack it, or save as CSV")

    if content.startswith(_OLD_EXCEL_MAGIC):
        raise FileError(f"{source} is an old or encrypted spreadsheet: save it as .xlsx or CSV")
    for packing, magic in _OTHER_PACKINGS.items():
        if magic.match(content):
            raise FileError(f"{source} is packed with {packing}: unpack it, or use gzip")

    if content.startswith(parquet.MAGIC):
        sheet = parquet.parquet_sheet(content, source, options)
    elif content.startswith(arrays.MAGIC):
        sheet = arrays.npy_sheet(content, source, options)
    elif found := json_tables.json_sheet(content, source, options):
        return found
    else:
        check_line_count(content, source, options.lines, are_rows=True)
        sheet = text.text_sheet(io.BytesIO(content), source, options)
    if options.sheet is not None:
        raise FileError(f"{source} holds one table, so --sheet does not apply")
    return sheet


@contextlib.contextmanager
def own_sheet(path: Path) -> Iterator[Sheet]:
    """Stream a CSV or Parquet file that tabgen wrote, which may be larger than a user's may."""
    with explaining("read", path), path.open("rb") as file:
        if file.peek().startswith(parquet.MAGIC):
            yield parquet.streamed_sheet(file, str(path))
        else:
            yield text.text_sheet(file, str(path), Options())
