"""Distances: on the globe, and TSPLIB's (G. Reinelt, ORSA Journal on Computing 3(4), 1991)."""

from collections.abc import Callable

import numpy as np

from mtsp_lib.instance import straight_line_distances
from mtsp_lib.records import Floats

# TSPLIB's published optima depend on these very constants.
TSPLIB_PI = 3.141592
TSPLIB_EARTH_RADIUS = 6378.388
MEAN_EARTH_RADIUS = 6371.009


def great_circle_km(places: Floats) -> Floats:
    """Measure the distances between rows of latitude and longitude, in degrees, on a sphere."""
    latitude, longitude = np.radians(places).T
    flat = np.cos(latitude)
    on_globe = np.column_stack(
        (flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude))
    )
    return 2 * MEAN_EARTH_RADIUS * np.arcsin(np.minimum(straight_line_distances(on_globe) / 2, 1))


def flat_map(places: Floats) -> Floats:
    """Turn rows of latitude and longitude into x and y that keep a region's shape."""
    latitude, longitude = places.T
    if np.ptp(longitude % 360) < np.ptp(longitude) - 90:  # The region straddles the date line.
        longitude = longitude % 360
    return np.column_stack((longitude * np.cos(np.radians(latitude.mean())), latitude))


def nearest_whole(values: Floats) -> Floats:
    """Round, with halves going up."""
    return np.floor(values + 0.5)


def _euclidean(points: Floats) -> Floats:
    return nearest_whole(straight_line_distances(points))


def _ceiling(points: Floats) -> Floats:
    return np.ceil(straight_line_distances(points))


def _by_axis(combine: np.ufunc, points: Floats) -> Floats:
    total = np.zeros((len(points), len(points)))
    for axis in points.T:
        combine(total, np.abs(np.subtract.outer(axis, axis)), out=total)
    return nearest_whole(total)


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
