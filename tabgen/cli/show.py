from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Context, Option

from tabgen._common.errors import InputError, printable
from tabgen._common.files import expand_wildcards
from tabgen._common.progress import Progress
from tabgen._common.text_table import aligned_on_the_point
from tabgen.cli.options import Functions, Rows, is_given
from tabgen.cli.progress import progress_bar
from tabgen.cli.terminal import print_columns, print_wrapped, warn
from tabgen.engine.arguments import check_digits

if TYPE_CHECKING:
    from tabgen.exporting.excerpt import Excerpt


def show(
    context: Context,
    names: Annotated[
        list[str] | None,
        Argument(
            metavar="[NAME]...", help="Tables' names or paths; without any, list the catalogue."
        ),
    ] = None,
    rows: Rows = None,
    functions: Functions = None,
    digits: Annotated[int, Option(metavar="N", help="Digits to show, up to the table's.")] = 6,
    fixed: Annotated[bool, Option("--fixed", help="Print numbers without an exponent.")] = False,
    about: Annotated[
        bool, Option("--about", help="Print how the table was made, in place of its rows.")
    ] = False,
) -> None:
    """Print rows of a stored table, or list the tables.

    \b
    Examples:
      tabgen show
      tabgen show n04 --rows 0.4:0.6 --functions G0,Q --digits 12
      tabgen show n04 n06 --rows 0:1:0.1 --functions Q --fixed
      tabgen show fine.parquet --about
    """
    from tabgen.exporting import printed
    from tabgen.exporting.excerpt import find_excerpts, more_digits_needed
    from tabgen.exporting.row_choice import parse_rows
    from tabgen.tabulation.read.about import Entry, list_catalogue

    if not names:
        if rows or functions or about or fixed or is_given(context, "digits"):
            raise InputError("these options need a table, as in `tabgen show n04 --rows 4.37`")
        print_columns(Entry._fields, [[list(map(str, each)) for each in list_catalogue()]], left=3)
        return
    if about:
        _print_about(expand_wildcards(names))
        return

    digits, choice = check_digits(digits), parse_rows(rows)
    groups = {name: find_excerpts(name, functions, choice) for name in expand_wildcards(names)}
    for name, excerpts in groups.items():
        if len({(each.layout.argument, each.functions) for each in excerpts}) != 1:
            raise InputError(f"the tables of {name} differ in their columns: name some of them")
        if choice.step or len(groups) > 1:
            _check_for_rows(name, rows, sum(each.row_count for each in excerpts) > 0)
        if is_given(context, "digits") and (cause := more_digits_needed(excerpts[0], digits)):
            warn(cause)

    with progress_bar() as progress:
        for index, (name, excerpts) in enumerate(groups.items()):
            if len(groups) > 1:
                print(f"\n{printable(name)}" if index else printable(name))
            header = [*printed.argument_names(excerpts[0]), *excerpts[0].parts]
            batches = _batches(excerpts, digits, fixed, progress)
            _check_for_rows(name, rows, print_columns(header, batches, left=0 if fixed else 1))
            if sentence := printed.exactness(excerpts[0], header[1]):
                print_wrapped(sentence)
            if excerpts[0].table.is_resaved:
                warn(f"a spreadsheet has saved {name}, and may have rounded its numbers")


def _print_about(names: Sequence[str]) -> None:
    from tabgen.tabulation.catalogue.names import locate
    from tabgen.tabulation.read.about import about
    from tabgen.tabulation.read.opening import open_table

    tables = [open_table(path) for name in names for path in locate(name)]
    paragraphs = (
        "\n".join(f"{label:16}{printable(text)}" for label, text in about(table))
        for table in tables
    )
    print("\n\n".join(paragraphs))


def _check_for_rows(name: str, rows: str | None, has_any: bool) -> None:
    if not has_any:
        raise InputError(f"{name} has no rows in {rows}")


def _batches(
    excerpts: Sequence["Excerpt"], digits: int, is_fixed: bool, progress: Progress
) -> Iterator[list[list[str]]]:
    from tabgen.exporting.printed import cells_of

    is_passing_over = False
    for excerpt in excerpts:
        shown = min(digits, excerpt.most_digits)
        for rows in excerpt.batches():
            # The bar shows only while rows are passed over, and so never among them.
            if rows:
                progress.hide()
            elif not is_passing_over:
                progress.start(excerpt.table.path.name)
            is_passing_over = not rows

            cells = [cells_of(excerpt, row, shown, is_fixed) for row in rows]
            yield aligned_on_the_point(cells) if is_fixed else cells
