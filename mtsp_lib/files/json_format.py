"""The workbook's own JSON format for instances. docs/files.md describes it."""

import json

from mtsp_lib.errors import MtspError
from mtsp_lib.files.reading import Reading
from mtsp_lib.instance import MAX_CITIES, Instance, check_size, float_array

INSTANCE_FORMAT, ROUTES_FORMAT, VERSION = "mtsp-instance", "mtsp-routes", 1
WANTED = 'give an object with "costs", a square matrix, or "points", a list of [x, y]'


def read_json(text: str) -> Reading:
    """Read an object with costs or points, and perhaps names."""
    if text.count("[") > 4 * MAX_CITIES or text.count(",") > (MAX_CITIES + 4) ** 2:
        raise MtspError(
            f"There is too much in it, since the limit is {MAX_CITIES} cities: use fewer."
        )
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise MtspError(f"The JSON is damaged ({str(error)[:80]}): mend it there.") from None
    if not isinstance(data, dict) or (data.get("costs") is None and data.get("points") is None):
        raise MtspError(f"The JSON holds no instance: {WANTED}.")
    if str(data.get("version", VERSION)) != str(VERSION):
        raise MtspError(f"The format's version is {data['version']!r:.20}: upgrade the workbook.")
    points, names = data.get("points"), data.get("names")
    if not isinstance(names, list | None):
        raise MtspError('"names" is no list: give one name for each city.')
    if data.get("costs") is None:
        placed = Instance.from_points(
            data["points"], rounded=data.get("rounded") is True, names=names
        )
        costs = placed.costs
    else:
        costs = float_array("costs", data["costs"], "a square table of numbers")
        if costs.ndim != 2 or costs.shape[0] != costs.shape[1]:
            raise MtspError(f"The costs have shape {costs.shape}: {WANTED}.")
        check_size(len(costs))
        placed = Instance(costs.clip(max=costs.T), points, names)  # Checks all but the symmetry.
    known = {"format", "version", "names", "points", "costs", "rounded"}
    others = ", ".join(sorted(data.keys() - known))[:200]
    warnings = (f"Left out: {others}. Only costs, points and names count here.",) * bool(others)
    return Reading(costs, placed.points, placed.names, warnings=warnings, summary="JSON")
