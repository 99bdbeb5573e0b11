"""TSPLIB's distance functions (G. Reinelt, ORSA Journal on Computing 3(4), 1991)."""

from collections.abc import Callable

import numpy as np

from mtsp_lib.instance import straight_line_distances
from mtsp_lib.records import Floats

# TSPLIB's published optima depend on these very constants.
TSPLIB_PI = 3.141592
TSPLIB_EARTH_RADIUS = 6378.388


def _nearest_whole(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _euclidean(points: Floats) -> Floats:
    return _nearest_whole(straight_line_distances(points))


def _ceiling(points: Floats) -> Floats:
    return np.ceil(straight_line_distances(points))


def _by_axis(combine: np.ufunc, points: Floats) -> Floats:
    total = np.zeros((len(points), len(points)))
    for axis in points.T:
        combine(total, np.abs(np.subtract.outer(axis, axis)), out=total)
    return _nearest_whole(total)


def _manhattan(points: Floats) -> Floats:
    return _by_axis(np.add, points)


def _maximum(points: Floats) -> Floats:
    return _by_axis(np.maximum, points)


def _pseudo_euclidean(points: Floats) -> Floats:
    x, y = points.T
    return np.ceil(np.sqrt((np.subtract.outer(x, x) ** 2 + np.subtract.outer(y, y) ** 2) / 10))


def geo_degrees(points: Floats) -> Floats:
    """Turn GEO's degrees.minutes into decimal degrees."""
    degrees = np.trunc(points)
    return degrees + 5 * (points - degrees) / 3


def _geographical(points: Floats) -> Floats:
    latitude, longitude = (TSPLIB_PI * geo_degrees(points) / 180).T
    east = np.cos(np.subtract.outer(longitude, longitude))
    north = np.cos(np.subtract.outer(latitude, latitude))
    mirrored = np.cos(np.add.outer(latitude, latitude))
    cosine = np.clip(0.5 * ((1 + east) * north - (1 - east) * mirrored), -1, 1)
    return np.floor(TSPLIB_EARTH_RADIUS * np.arccos(cosine) + 1)


# EDGE_WEIGHT_TYPE: (coordinates per city, function).
DISTANCES: dict[str, tuple[int, Callable[[Floats], Floats]]] = {
    "EUC_2D": (2, _euclidean),
    "EUC_3D": (3, _euclidean),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, _ceiling),
    "ATT": (2, _pseudo_euclidean),
    "GEO": (2, _geographical),
}
