"""Read a table with a row for each city: its name, if any, and two coordinates."""

import re
from collections import Counter

import numpy as np

from mtsp_lib.errors import MtspError
from mtsp_lib.files import headings as words
from mtsp_lib.files.distances import flat_map, great_circle_km
from mtsp_lib.files.grid import HEADER_DEPTH, Grid, Row, counts_rows, unguarded
from mtsp_lib.files.numerals import is_number
from mtsp_lib.files.options import Options
from mtsp_lib.files.reading import Reading
from mtsp_lib.instance import check_size, straight_line_distances
from mtsp_lib.records import Floats

COMPASS = re.compile(r"([0-9.,]+)\s*[°º]?\s*([NSEW])|([-+−0-9.,]+)\s*[°º]", re.IGNORECASE)
WHICH_COLUMNS = (
    "head two columns x and y, or latitude and longitude; or pick them, as with columns=(2, 3), "
    'and kind="latlon" if they are degrees.'
)


def find_header(grid: Grid, options: Options) -> tuple[int, str, list[int]] | None:
    """Return the header's position among the rows, the kind of coordinates, and their columns."""
    wanted = [name.casefold() for name in options.columns or () if isinstance(name, str)]
    for at, row in enumerate(grid.rows[:HEADER_DEPTH]):
        found = {}
        if wanted:
            cells = [cell.casefold() for cell in row.cells]
            claims = [[k for k, cell in enumerate(cells) if cell == name] for name in wanted]
            found[options.kind or "xy"] = claims
        elif not options.columns:
            found = {kind: words.axis_columns(row.cells, kind) for kind in words.AXES_OF_KIND}
        found = {kind: claims for kind, claims in found.items() if all(claims)}
        if not found or (not wanted and any(map(is_number, row.cells[1:]))):
            continue
        if len(found) > 1 and options.kind not in found:
            raise MtspError(
                'There are both x and y, and latitude and longitude: choose with kind="xy" or '
                'kind="latlon".'
            )
        kind = options.kind if options.kind in found else next(iter(found))
        if any(len(claim) > 1 for claim in found[kind]):
            raise MtspError(f"Row {row.number} heads a coordinate twice: {WHICH_COLUMNS}")
        columns = [claim[0] for claim in found[kind]]
        if options.kind not in (None, kind):  # On a map, x runs east.
            return at, options.kind or kind, columns[::-1]
        return at, kind, columns
    if wanted:
        raise MtspError(f"No row has the headings {options.columns}: check their spelling.")
    return None


def read_with_header(grid: Grid, options: Options, at: int, kind: str, axes: list[int]) -> Reading:
    """Read the rows under a header."""
    header = grid.rows[at]
    rows = [row for row in grid.rows[at + 1 :] if row.cells != header.cells]
    headings = header.cells
    if grid.separator == " " and rows and all(len(row.cells) == len(headings) + 1 for row in rows):
        headings, axes = ["", *headings], [axis + 1 for axis in axes]  # An index has no heading.
        # Otherwise "Store 1 10 20" could as well be Store, with a number too many.
        if not (counts_rows([row.cell(0) for row in rows]) or (1 in axes and _is_label(rows, 0))):
            raise _too_long(rows[0])
    for row in rows:
        if any(map(is_number, row.cells[len(headings) :])):
            raise _too_long(row)
    return _read(grid, options, rows, headings, kind, axes)


def read_without_header(
    grid: Grid, options: Options, rows: list[Row], headings: list[str]
) -> Reading:
    """Read rows in which only two columns can be the coordinates, or the caller has picked them."""
    if options.columns:
        axes = [int(column) - 1 for column in options.columns]
    else:
        width = max(len(row.cells) for row in rows)
        axes = [k for k in range(width) if 2 * sum(is_number(r.cell(k)) for r in rows) >= len(rows)]
        if len(axes) == 3 and _is_label(rows, axes[0]):
            axes = axes[1:]
        if len(axes) != 2 or (headings and not options.kind):
            raise MtspError(
                "This is no distance matrix, which has a row and a column for each city, with "
                "any names first; a list of edges is not read. For coordinates, quote any decimal "
                f"commas, and {WHICH_COLUMNS}"
            )
        for row in rows:
            if any(map(is_number, row.cells[axes[1] + 1 :])):
                raise _too_long(row)
    return _read(grid, options, rows, headings, options.kind or "", axes)


def _read(
    grid: Grid, options: Options, rows: list[Row], headings: list[str], kind: str, axes: list[int]
) -> Reading:
    check_size(len(rows))
    if len(rows) < 2:
        raise MtspError("There is no city to visit: give the depot and at least one more city.")
    on_globe = kind == "latlon"
    parts = [(_signed(row, axes) if on_globe else row, axes) for row in rows]
    places = np.array(grid.numbers(parts, headings, options, small=on_globe))
    naming = _name_column(rows, headings, axes)
    labels = ["" if naming is None else unguarded(row.cell(naming)) for row in rows]
    names = tuple(label or str(city) for city, label in enumerate(labels))

    if names[-1].casefold().rstrip(":") in words.TOTALS:
        raise MtspError(
            f"Row {rows[-1].number}, {names[-1][:40]!r}, looks like a sum and not a city: "
            "delete it, or give the city a fuller name."
        )
    unused = [k for k in range(max(len(row.cells) for row in rows)) if k not in (*axes, naming)]
    if on_globe and any({row.cell(k).upper() for row in rows} <= set("NSEW") for k in unused):
        raise MtspError("A column holds N, S, E or W: put a minus sign for south and west instead.")

    warnings = []
    if left_out := _worth_naming(rows, headings, unused):
        warnings.append(
            f"Left out: {', '.join(left_out)[:200]}. Only the two coordinates count here, with no "
            "demands, capacities or heights."
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        warnings.append(f"Several rows are named {repeated[0][:40]!r}, and each counts as a city.")
    if not (on_globe or options.kind) and _like_degrees(places):
        warnings.append(
            'The numbers were read as x and y. If they are degrees, pass kind="latlon".'
        )
    first, second = (repr(headings[k]) if k < len(headings) else f"column {k + 1}" for k in axes)
    if on_globe:
        _check_degrees(rows, places)
        costs, points = great_circle_km(places), flat_map(places)
        how = f"latitude from {first} and longitude from {second}, with great-circle km"
    else:
        costs, points = straight_line_distances(places), places
        how = f"x from {first} and y from {second}, with straight-line distances"
    summary = f"{grid.source}, rows {rows[0].number} to {rows[-1].number}: {how}"
    return Reading(costs, points, names, warnings=tuple(warnings), summary=summary)


def _worth_naming(rows: list[Row], headings: list[str], unused: list[int]) -> list[str]:
    """Name the unused columns, but for indexes and, where there is no heading, words."""
    quiet, named = words.INDEXES | set(words.IDENTIFIERS), []
    for k in unused:
        if k < len(headings):
            named += [headings[k]] * (words.plain(headings[k]) not in quiet)
        elif not _is_label(rows, k):
            named.append(f"column {k + 1}")
    return named


def _name_column(rows: list[Row], headings: list[str], axes: list[int]) -> int | None:
    width = max(len(row.cells) for row in rows)
    free = [k for k in range(width) if k not in axes and any(row.cell(k) for row in rows)]
    heading = {k: words.plain(headings[k]) if k < len(headings) else "" for k in free}
    named = [k for name in words.NAMES for k in free if heading[k] == name]
    wordy = [k for k in free if any(row.cell(k) and not is_number(row.cell(k)) for row in rows)]
    distinct = [k for k in wordy if 2 * len({row.cell(k) for row in rows}) > len(rows)]
    numbered = [
        k for k in free if heading[k] in words.IDENTIFIERS or (not headings and k < axes[0])
    ]
    return next(iter(named + distinct + numbered), None)


def _is_label(rows: list[Row], column: int) -> bool:
    cells = [row.cell(column) for row in rows]
    return counts_rows(cells) or not any(map(is_number, cells))


def _too_long(row: Row) -> MtspError:
    return MtspError(
        f"Row {row.number} has more numbers than there are columns: put quotation marks round any "
        "name or number that holds the separator, such as a space or a decimal comma."
    )


def _signed(row: Row, axes: list[int]) -> Row:
    """Turn 9.1° W into -9.1."""
    cells = list(row.cells)
    for column, points in zip(axes, ("NS", "EW"), strict=True):
        match = COMPASS.fullmatch(row.cell(column))
        if match and (match[3] or match[2].upper() in points):
            cells[column] = match[3] or "-" * (match[2].upper() == points[1]) + match[1]
    return Row(row.number, cells)


def _check_degrees(rows: list[Row], places: Floats) -> None:
    if len(outside := np.argwhere(np.abs(places) > (90, 360))):
        city, axis = outside[0]
        raise MtspError(
            f"Row {rows[city].number} has a {('latitude', 'longitude')[axis]} of "
            f"{places[city, axis]:g}, which is off the globe: check that the two columns are not "
            'swapped, or pass kind="xy" if they are not degrees.'
        )


def _like_degrees(places: Floats) -> bool:
    """Places in one region: fractional, within range, and close together for their size."""
    size, spread = np.abs(places).max(), np.ptp(places, axis=0).max()
    return bool((places != places.round(1)).any() and 3 * spread < size <= 180)
