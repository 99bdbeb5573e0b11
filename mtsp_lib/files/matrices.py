"""Read a table of distances: whole or triangular, with labels on either side, both or neither."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mtsp_lib.errors import MtspError
from mtsp_lib.files.grid import HEADER_DEPTH, Grid, Row, counts_rows, unguarded
from mtsp_lib.files.numerals import is_number
from mtsp_lib.files.options import Options
from mtsp_lib.files.reading import Reading
from mtsp_lib.instance import check_size
from mtsp_lib.records import Floats

BLANKS = {"", "-", "–", "—"}
NO_DISTANCE = BLANKS | {"x", "inf", "∞", "nan", "na", "n/a"}  # Harmless on the diagonal.


@dataclass(frozen=True)
class Layout:
    """Where a matrix lies: its rows, the column at which its numbers start, and any labels."""

    rows: list[Row]
    left: int
    header: Row | None = None
    label_column: int | None = None
    has_points: bool = False

    @property
    def down(self) -> list[str]:
        """The rows' labels."""
        column = self.label_column
        return [] if column is None else [unguarded(row.cell(column)) for row in self.rows]

    @property
    def is_triangle(self) -> bool:
        """Whether each row has one number more than the last, or one fewer."""
        return _shape(self.rows, self.left) in ("lower", "upper")


def labelled_layout(grid: Grid) -> Layout | None:
    """Find a header that ends with the very labels that begin the rows beneath it."""
    for at, header in enumerate(grid.rows[:HEADER_DEPTH]):
        rows = grid.rows[at + 1 :]
        size, margin = len(rows), len(header.cells) - len(rows)
        across = sorted(cell.casefold() for cell in header.cells[-size:])
        numeric = sum(map(is_number, header.cells[-2:])) == 2
        for column in range(max(margin, 1)) if size > 1 and margin >= 0 else ():
            if across != sorted(row.cell(column).casefold() for row in rows):
                continue
            # Numbers may match by chance, unless there is a corner: a word, a blank or a gap.
            wider = max(len(row.cells) for row in rows) > size
            if not numeric or (not is_number(header.cells[column]) if margin else wider):
                has_points = header.cells[column + 1 : margin] == ["x", "y"]
                return Layout(rows, max(margin, 1), header, column, has_points)
        if numeric:
            break
    return None


def other_layout(rows: list[Row], header: Row | None) -> Layout | None:
    """Find a square or a triangle of numbers, after any index, labels and numbered header."""
    left, label_column = min(_first_filled(row) for row in rows), None
    numbered = [rows[0].cells[left:], [row.cell(left) for row in rows]]
    widest = max(len(row.cells) for row in rows) - left
    if header is None and len(rows) == widest + 1 and _in_order(numbered[0]):
        header, rows = rows[0], rows[1:]
    for _ in range(2):
        cells = [row.cell(left) for row in rows]
        if not any(is_number(cell) or cell in BLANKS for cell in cells):
            left, label_column = left + 1, left
        elif _in_order(cells) and label_column is None and not _shape(rows, left):
            left += 1
    return Layout(rows, left, header, label_column) if _shape(rows, left) else None


def check_labels(header: Row, rows: list[Row]) -> None:
    """Refuse what is plainly meant as a labelled matrix, but has a row or a column too many."""
    across = {cell.casefold(): cell for cell in header.cells[1:] if cell}
    down = {row.cell(0).casefold(): row.cell(0) for row in rows}
    shared = across.keys() & down.keys()
    if len(shared) >= 2 and len(across) != len(down) and header.cells[0].casefold() not in down:
        longer, has, lacks = (
            (across, "column", "row") if len(across) > len(down) else (down, "row", "column")
        )
        odd = next(label for key, label in longer.items() if key not in shared)
        raise MtspError(
            f"In the matrix, {odd[:40]!r} has a {has} but no {lacks}: add it, or delete the {has}."
        )


def read_matrix(grid: Grid, options: Options, layout: Layout) -> Reading:
    """Turn the cells into costs, with the columns in the order of the rows."""
    rows, left, size = layout.rows, layout.left, len(layout.rows)
    check_size(size)
    headings = layout.header.cells if layout.header else []
    headings = [""] * (left + size - len(headings)) * bool(
        layout.label_column is not None
    ) + headings
    order = _column_order(layout)
    shape = _shape(rows, left) if order == list(range(size)) else None
    if shape in ("lower", "upper"):
        parts = [(row, _filled(row, left)) for row in rows]
        costs = _from_triangle(grid.numbers(parts, headings, options), shape)
    else:
        if long := [row.number for row in rows if len(row.cells) > left + size]:
            raise MtspError(
                f"Row {long[0]} has more than {size} distances: give one for each city, with "
                "quotation marks round any number that holds the separator."
            )
        columns = [left + k for k in order]
        parts = [(row, columns[:at] + columns[at + 1 :]) for at, row in enumerate(rows)]
        costs = np.zeros((size, size))
        costs[~np.eye(size, dtype=bool)] = np.concatenate(grid.numbers(parts, headings, options))
        if not np.triu(costs).any() or not np.tril(costs).any():  # A triangle, padded with zeros.
            costs += costs.T.copy()
        shape = "whole"
    points = None
    if layout.has_points:
        points = np.array(
            grid.numbers([(row, [left - 2, left - 1]) for row in rows], headings, options)
        )
    form = "a whole distance matrix" if shape == "whole" else f"the {shape} triangle of a matrix"
    summary = f"{grid.source}, rows {rows[0].number} to {rows[-1].number}: {form}"
    return Reading(costs, points, _names(layout, len(costs), shape), summary=summary)


def _shape(rows: list[Row], left: int) -> str | None:
    """Name the pattern of the filled cells: "whole", "lower", "upper", or None."""
    parts, size = (row.cells[left:] for row in rows), len(rows)
    counts = [len(part) - sum(map(BLANKS.__contains__, part)) for part in parts]
    for first in (0, 1):
        steps = list(range(first, first + size))
        if size > 1 and counts in (steps, steps[::-1]):
            return "lower" if counts == steps else "upper"
    if size < 2 or max(len(row.cells) for row in rows) - left not in (size, size - 1):
        return None
    diagonal = {row.cell(left + at).casefold() for at, row in enumerate(rows)}
    # A large number often stands in for "no edge". Among two or three columns it proves nothing.
    if len(diagonal) == 1 and size > 3 and max(counts) == size:
        return "whole"
    return (
        "whole"
        if all(cell in NO_DISTANCE or not cell.strip("0.,eE+-") for cell in diagonal)
        else None
    )


def _from_triangle(rows: list[Floats], shape: str) -> Floats:
    if shape == "upper":
        return _from_triangle([row[::-1] for row in rows[::-1]], "lower")[::-1, ::-1]
    if len(rows[0]):  # The first row holds either the diagonal or the second city.
        on_diagonal = not any(row[-1] for row in rows)
        rows = [row[:-1] for row in rows] if on_diagonal else [np.zeros(0), *rows]
    costs = np.zeros((len(rows), len(rows)))
    costs[np.tri(len(rows), k=-1, dtype=bool)] = np.concatenate(rows)
    return costs + costs.T


def _column_order(layout: Layout) -> list[int]:
    down, size = [label.casefold() for label in layout.down], len(layout.rows)
    across = [label.casefold() for label in _across(layout)[-size:]]
    if down != across and sorted(down) == sorted(across) and len(set(down)) == size:
        position = {label: at for at, label in enumerate(across)}
        return [position[label] for label in down]
    return list(range(size))


def _across(layout: Layout) -> list[str]:
    return [unguarded(cell) for cell in layout.header.cells if cell] if layout.header else []


def _names(layout: Layout, n: int, shape: str) -> tuple[str, ...]:
    down, across = layout.down, _across(layout)
    if len(down) == n:
        return tuple(down)
    if len(across) >= n and not (down and across[-n] != down[0] and across[-1] != down[-1]):
        return tuple(across[-n:])
    if (
        down and len(across) >= n - 1
    ):  # A triangle with no diagonal names one city on one side only.
        return (across[1 - n], *down) if shape == "lower" else (*down, across[-1])
    if down or across:
        raise MtspError(
            f"The matrix has {n} cities but {len(down or across)} names: name each city. If the "
            "diagonal is given, it must be zero; if a title is in the way, pass skip_rows=1."
        )
    return tuple(map(str, range(n)))


def _filled(row: Row, left: int) -> list[int]:
    return [column for column in range(left, len(row.cells)) if row.cells[column] not in BLANKS]


def _first_filled(row: Row) -> int:
    return next(column for column, cell in enumerate(row.cells) if cell)


def _in_order(cells: Sequence[str]) -> bool:
    return counts_rows(cells) and list(cells) == sorted(cells, key=int)
