"""A table as rows of text cells, whether it came from a text file or a spreadsheet."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mtsp_lib.errors import MtspError
from mtsp_lib.files.numerals import decimal_mark, first_misfit, to_numbers
from mtsp_lib.files.options import Options
from mtsp_lib.instance import LARGEST_COST, MAX_CITIES
from mtsp_lib.records import Floats

# Room for titles, headings and labels round the largest table.
HEADER_DEPTH = 100
MOST_ROWS = MOST_COLUMNS = MAX_CITIES + HEADER_DEPTH
TOO_LARGE = f"The table is too large, since the limit is {MAX_CITIES} cities: use fewer."
# A spreadsheet would run a cell that starts with one of these, unless an apostrophe comes first.
LIVE = re.compile(r"'*[-+=@\t\r]")


class Row(NamedTuple):
    """A row's number in the file, counted from 1, and its cells up to the last that is filled."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def pick(self, columns: Sequence[int]) -> list[str]:
        """Return many cells at once."""
        padded = self.cells + [""] * (max(columns, default=0) + 1 - len(self.cells))
        return list(map(padded.__getitem__, columns))


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything. `separator` is None for a spreadsheet."""

    rows: list[Row]
    separator: str | None
    source: str
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, rows: Iterable[tuple[int, Iterable[str]]], separator: str | None, source: str
    ) -> "Grid":
        """Trim the cells, and refuse as soon as there are too many."""
        kept = []
        for number, raw in rows:
            cells = list(map(str.strip, raw))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                kept.append(Row(number, cells))
            if len(kept) > MOST_ROWS or len(cells) > MOST_COLUMNS:
                raise MtspError(TOO_LARGE)
        if not kept:
            raise MtspError("There is nothing in it: give coordinates, or a distance matrix.")
        return cls(kept, separator, source)

    def numbers(
        self,
        parts: Sequence[tuple[Row, Sequence[int]]],
        headings: Sequence[str],
        options: Options,
        *,
        small: bool = False,
    ) -> list[Floats]:
        """Read the given columns of each row, or name the first cell that is no number."""

        def fault(row: Row, column: int, problem: str) -> MtspError:
            heading = headings[column] if column < len(headings) else ""
            place = f"column {column + 1}" + f" ({heading[:40]})" * bool(heading)
            return MtspError(f"Row {row.number}, {place}, {problem}")

        texts = [row.pick(columns) for row, columns in parts]
        for (row, columns), cells in zip(parts, texts, strict=True):
            if (at := first_misfit(cells)) is not None:
                found = f"holds {cells[at][:40]!r}" if cells[at] else "is empty"
                raise fault(
                    row,
                    columns[at],
                    f"{found}: put a plain decimal number there, or delete the row.",
                )
        mark = options.decimal or decimal_mark(texts, self.separator, small=small)
        values = [to_numbers(cells, mark) for cells in texts]
        for (row, columns), numbers in zip(parts, values, strict=True):
            if len(numbers) and abs(numbers).max() > LARGEST_COST:
                column = columns[int(abs(numbers).argmax())]
                raise fault(row, column, f"is too large: keep within {LARGEST_COST:g}.")
        return values


def guarded(name: str) -> str:
    """Write a name so that a spreadsheet shows it as text."""
    return f"'{name}" if LIVE.match(name) else name


def unguarded(cell: str) -> str:
    """Undo `guarded`."""
    return cell[1:] if cell.startswith("'") and LIVE.match(cell) else cell


def counts_rows(cells: Sequence[str]) -> bool:
    """Tell whether the cells are an index: 0, 1, 2… or 1, 2, 3…, in any order."""
    return any(set(cells) == {str(first + at) for at in range(len(cells))} for first in (0, 1))
