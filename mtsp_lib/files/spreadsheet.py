"""Read the cells of an xlsx file."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from mtsp_lib.errors import MtspError
from mtsp_lib.files.delimited import MOST_LINES
from mtsp_lib.files.grid import Grid
from mtsp_lib.files.numerals import is_number
from mtsp_lib.files.options import Options
from mtsp_lib.files.reading import check_file_size


def read_spreadsheet(content: bytes, options: Options) -> Grid:
    """Read the one sheet that holds numbers, or the one that is named."""
    import openpyxl  # Slow to load, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_file_size(sum(part.file_size for part in archive.infolist()))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles, not values.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheet = _chosen(book.worksheets, options.sheet)
            rows = islice(enumerate(_rows(sheet, options), 1), options.skip_rows, None)
            return Grid.of(rows, None, f"the sheet {sheet.title!r}")
    except MtspError:
        raise
    except Exception as error:  # A damaged archive fails in many ways.
        raise MtspError(
            "The file is damaged, or is an archive but no xlsx: save it again as xlsx or CSV."
        ) from error


def _chosen(sheets: list[Any], name: str | None) -> Any:
    filled = [sheet for sheet in sheets if _has_numbers(sheet)]
    matches = [sheet for sheet in sheets if sheet.title == name] if name else filled or sheets[:1]
    if len(matches) != 1:
        problem = f"There is no sheet {name!r}" if name else "Several sheets hold numbers"
        titles = ", ".join(repr(sheet.title) for sheet in sheets)
        raise MtspError(f'{problem}: choose one of {titles}, as with sheet="{sheets[0].title}".')
    return matches[0]


def _has_numbers(sheet: Any) -> bool:
    """Tell a table, with numbers in two rows at least, from a page of notes."""
    numbered = (cells for cells in _rows(sheet, Options()) if any(map(is_number, cells)))
    return len(list(islice(numbered, 2))) == 2


def _rows(sheet: Any, options: Options) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs record a wrong size, which would cut rows off.
    for values in islice(sheet.iter_rows(values_only=True), MOST_LINES):
        yield [_text(value, options.decimal or ".") for value in values]


def _text(value: object, decimal: str) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value).replace(".", decimal)
    return "" if value is None else str(value)
