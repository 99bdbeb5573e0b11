"""Split CSV, TSV and plain text into cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice

from mtsp_lib.errors import MtspError
from mtsp_lib.files.grid import MOST_COLUMNS, TOO_LARGE, Grid
from mtsp_lib.files.numerals import is_number
from mtsp_lib.files.options import SEPARATORS, Options

SAMPLE_LINES, SAMPLE_WIDTH = 60, 2000
LONGEST_LINE = 200 * MOST_COLUMNS
MOST_LINES = 2**20  # As in a spreadsheet. Most of them may be empty.
COMMENT = re.compile(r"\s*#\s")
RULE = re.compile(r"[|:+ ]*---[-|:+\s]*")  # As under the header of a Markdown table.
MANGLED = re.compile(r"(?=.*[0-9])[-+0-9.,;|\s]+")  # What a wrong separator makes of numbers.


def read_delimited(text: str, options: Options) -> Grid:
    """Find the separator, unless it is given, and split each line at it."""
    declared = re.match(r'\s*"?sep=([,;\t|])"?.*', text[:100], re.IGNORECASE)  # Excel's hint.
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    lines = (line[:SAMPLE_WIDTH] for line in _lines(text, options) if re.search("[0-9]", line))
    sample = list(islice(lines, SAMPLE_LINES))
    separator = options.separator or (declared[1] if declared else _separator(sample))
    rows = _split(_lines(text, options), separator)
    if separator == "\t" and _padded(sample):
        rows = ((number, [cell for cell in cells if cell.strip()]) for number, cells in rows)
    try:
        grid = Grid.of(rows, separator, f"text with {SEPARATORS[separator]}")
    except csv.Error:
        raise MtspError("A cell never ends: look for a quotation mark with no partner.") from None
    hidden = re.search(r"^# .{0,200}[0-9][,;\t| ]-?[0-9.]{1,30}$", text[:1_000_000], re.MULTILINE)
    if hidden:
        return replace(grid, warnings=(f"{hidden[0][:40]!r} was taken for a comment.",))
    return grid


def _lines(text: str, options: Options) -> Iterator[str]:
    """Yield each line; a skipped one as empty, so that the others keep their numbers."""
    seen_digits = False
    for number, line in enumerate((match[0] for match in re.finditer(r".*\n|.+", text)), 1):
        if len(line) > LONGEST_LINE or number > MOST_LINES:
            raise MtspError(TOO_LARGE)
        digits = bool(re.search("[0-9]", line))
        if number <= options.skip_rows or RULE.fullmatch(line):
            yield "\n"
        elif comment := COMMENT.match(line):  # NumPy writes its headings as a comment.
            index_heading = line.lstrip().startswith("#\t")
            yield (
                line if index_heading else "\n" if digits or seen_digits else line[comment.end() :]
            )
        else:
            seen_digits = seen_digits or digits
            yield line


def _split(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = (re.sub(r"[^\S\n]", " ", line).strip(" ") for line in lines)
    reader, first = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    for cells in reader:
        if reader.line_num > first and any(
            re.search(rf"[0-9]{re.escape(separator)}.*\n", cell) for cell in cells
        ):
            raise csv.Error  # An open quotation mark has swallowed other rows.
        yield first, _joined_words(cells) if separator == " " else cells
        first = reader.line_num + 1


def _joined_words(cells: list[str]) -> list[str]:
    """Keep "New York" as one name, in a row that goes on to numbers."""
    cells = [cell for cell in cells if cell.strip()]
    if not cells or not any(map(is_number, cells[-2:] + cells[:2])):
        return cells
    runs = [(wordy, list(run)) for wordy, run in groupby(cells, _is_word)]
    return [cell for wordy, run in runs for cell in ([" ".join(run)] if wordy else run)]


def _is_word(cell: str) -> bool:
    return bool(re.search(r"[^\W\d_]", cell)) and not is_number(cell) and not cell[0].isdigit()


def _separator(sample: list[str]) -> str:
    """Take the separator that leaves numbers whole. Commas and spaces have other uses too."""

    def cells(separator: str) -> list[list[str]]:
        return [row for line in sample for _, row in _split([line], separator)]

    def score(separator: str) -> int:
        flat = [cell.strip() for row in cells(separator) for cell in row]
        return sum(1 if is_number(cell) else -bool(MANGLED.fullmatch(cell)) for cell in flat)

    for separator in "\t;|":
        if (
            2 * sum(len(row) > 1 for row in cells(separator)) >= len(sample)
            and score(separator) > 0
        ):
            return separator
    return max(", ;\t|", key=score)


def _padded(sample: list[str]) -> bool:
    """Tell whether extra tabs only line the columns up."""
    rows = [line.rstrip("\n").split("\t") for line in sample]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    return len(filled) == 1 < len({len(row) for row in rows})
