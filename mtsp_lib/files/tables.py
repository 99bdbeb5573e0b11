"""Decide what a table holds, coordinates or distances, and refuse where it could be either."""

from dataclasses import replace

from mtsp_lib.errors import MtspError
from mtsp_lib.files.coordinates import find_header, read_with_header, read_without_header
from mtsp_lib.files.grid import Grid, Row
from mtsp_lib.files.matrices import Layout, check_labels, labelled_layout, other_layout, read_matrix
from mtsp_lib.files.numerals import is_number
from mtsp_lib.files.options import Options
from mtsp_lib.files.reading import Reading


def read_table(grid: Grid, options: Options) -> Reading:
    """Read the cities from a grid of cells."""
    reading = _interpret(grid, options)
    return replace(reading, warnings=(*grid.warnings, *reading.warnings))


def _interpret(grid: Grid, options: Options) -> Reading:
    """Trust labels and headings first, and the shape of the numbers only where there are none."""
    may_be_matrix = options.kind in (None, "matrix") and not options.columns
    if may_be_matrix and (layout := labelled_layout(grid)):
        return read_matrix(grid, options, layout)
    if options.kind != "matrix" and (found := find_header(grid, options)):
        return read_with_header(grid, options, *found)

    titles, header, rows = _parts(grid)
    layout = _matrix(titles, header, rows) if may_be_matrix else None
    if may_be_matrix and header and not (layout and layout.is_triangle):
        check_labels(header, rows)
    if layout is None and options.kind == "matrix":
        layout = Layout(rows, max(max(len(row.cells) for row in rows) - len(rows), 0), header)
    if layout is None:
        reading = read_without_header(grid, options, rows, header.cells if header else [])
    else:
        reading = read_matrix(grid, options, layout)
        if (
            not options.kind
            and len(rows) <= 3
            and _reads_as_coordinates(grid, options, rows, header)
        ):
            raise MtspError(
                'So few numbers could be coordinates or distances: choose with kind="xy" or '
                'kind="matrix".'
            )
    # Above a named list, a lone word may be a title, or a city that has lost its numbers.
    if titles and not header and not layout and not is_number(rows[0].cells[0]):
        doubt = f"Row {titles[-1].number}, {titles[-1].cells[0][:40]!r}, was taken for a title."
        reading = replace(reading, warnings=(*reading.warnings, doubt))
    return reading


def _parts(grid: Grid) -> tuple[list[Row], Row | None, list[Row]]:
    """Split the rows into titles, a header if there is one, and data."""

    def has_data(row: Row) -> bool:
        numbers = [is_number(cell) for cell in row.cells[:4] + row.cells[4:][-1:]]
        prose = grid.separator == " " and sum(numbers) == 1 and not (numbers[0] or numbers[-1])
        return any(numbers) and not prose

    start = next((at for at, row in enumerate(grid.rows) if has_data(row)), None)
    if start is None:
        raise MtspError(
            "No numbers were found in it: give each coordinate or distance a cell of its own, as a "
            'plain number such as -9.14, with no brackets or letters; or name the separator=";".'
        )
    titles, rows = grid.rows[:start], grid.rows[start:]
    if rows[0].cells == [str(len(rows) - 1)] and len({len(row.cells) for row in rows[1:]}) == 1:
        rows = rows[1:]  # That was a count of the cities.
    width = max(sum(map(bool, row.cells)) for row in rows)
    for at in reversed(range(len(titles))):
        filled = sum(map(bool, titles[at].cells))
        if filled > 1 and abs(filled - width) <= 1:
            return titles[:at], titles[at], titles[at + 1 :] + rows
    return titles, None, rows


def _matrix(titles: list[Row], header: Row | None, rows: list[Row]) -> Layout | None:
    """Find a matrix, in which the last title may be a lower triangle's first, numberless row."""
    on_diagonal = not rows[0].cells[-1].strip("0.,")
    if titles and not (header or on_diagonal):
        layout = other_layout([titles[-1], *rows], None)
        if layout and layout.label_column is not None:
            return layout
    return other_layout(rows, header)


def _reads_as_coordinates(
    grid: Grid, options: Options, rows: list[Row], header: Row | None
) -> bool:
    try:
        read_without_header(grid, options, rows, header.cells if header else [])
    except MtspError:
        return False
    return True
