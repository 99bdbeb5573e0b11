"""Where cities, edges and labels go on a map, so that none hides another."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from mtsp_lib.instance import Instance
from mtsp_lib.records import DEPOT, Edge, Floats

MOST_NUMBERED_CITIES = 60
MOST_NAMED_CITIES = 40
MOST_LANDMARKS = 300
# A typical panel's height in points, by which a mark's size is reckoned in the map's units.
PANEL_POINTS = 270
ALONG = np.linspace(0, 1, 13)[:, None]


def city_size(n: int) -> float:
    """Return the width of a city's mark, in points."""
    return 22 if n <= 16 else 18 if n <= MOST_NUMBERED_CITIES else 5


def mark_width(places: Floats) -> float:
    """Return the width of a city's mark, in the map's units."""
    return float(np.ptp(places, axis=0).max() or 1) * city_size(len(places)) / PANEL_POINTS


@lru_cache(maxsize=8)
def positions(instance: Instance) -> Floats:
    """Say where to draw each city: at its point, but nudged aside if it would hide another.

    Without points, the layout's distances roughly follow the costs.
    """
    places = _scaled_layout(instance.costs) if instance.points is None else instance.points
    return _nudged_apart(places) if instance.n <= MOST_NUMBERED_CITIES else places


def curve(places: Floats, pair: Edge, width: float, side: int = 0) -> Floats:
    """Trace an edge, bowed to one `side` (±1), or else straight unless a city is in its way."""
    start, span = places[pair[0]], places[pair[1]] - places[pair[0]]
    length = float(np.hypot(*span)) or width
    across = np.array([-span[1], span[0]]) / length
    bow = side * max(0.09 * length, 0.33 * width)
    if not side and len(places) <= MOST_NUMBERED_CITIES:
        ahead, aside = (places - start) @ span / length**2, (places - start) @ across
        in_the_way = (np.abs(ahead - 0.5) < 0.499) & (np.abs(aside) < 0.4 * width)
        if in_the_way.any():
            at, offset = ahead[in_the_way][0], aside[in_the_way][0]
            needed = (0.6 * width - abs(offset)) / (4 * at * (1 - at))
            bow = -np.copysign(min(needed, 0.12 * length), offset)
    return start + ALONG * span + 4 * bow * ALONG * (1 - ALONG) * across


def label_spots(curves: Iterable[Floats], places: Floats, width: float) -> list[Floats]:
    """Pick a spot on each curve: the middle, or near it if a city or a label is there."""
    taken = list(places)
    for points in curves:
        options = points[[6, 5, 7, 4, 8, 3, 9]]
        room = np.linalg.norm(options[:, None] - np.array(taken), axis=2).min(axis=1)
        taken.append(options[np.minimum(room, width).argmax()])
    return taken[len(places) :]


def name_sides(
    places: Floats, names: Iterable[str], edges: Iterable[Edge], width: float
) -> list[tuple[int, int]]:
    """Put each name on the side of its city where it covers least; outwards, if that is free."""
    on_edges = [spot for pair in edges for spot in curve(places, pair, width)]
    taken, sides = [*places] * 4 + on_edges, []  # Hiding a city is worse than crossing an edge.
    middle = np.median(places[:, 0])
    for place, name in zip(places, names, strict=True):
        outwards = 1 if place[0] >= middle else -1
        half = np.array([0.16 * len(name), 0.25]) * width
        letters = np.linspace(-1, 1, 5)[:, None] * half * (1, 0)
        options = {
            side: place + np.multiply(side, half + 0.55 * width) + letters
            for side in ((outwards, 0), (-outwards, 0), (0, 1), (0, -1))
        }
        clashes = {
            side: (np.linalg.norm(spots[:, None] - np.array(taken), axis=2) < 0.49 * width).sum()
            for side, spots in options.items()
        }
        sides.append(min(clashes, key=clashes.__getitem__))
        taken.extend(options[sides[-1]])
    return sides


def _nudged_apart(places: Floats) -> Floats:
    width = mark_width(places)
    room = np.full((len(places), len(places), 1), 1.1 * width)
    room[DEPOT, :] = room[:, DEPOT] = 1.6 * width  # The depot's edges must show.
    turn = 2.4 * np.arange(len(places))  # Sends coinciding cities off in different directions.
    places = places + 1e-3 * width * np.column_stack((np.cos(turn), np.sin(turn)))
    for _ in range(40):
        apart = places[:, None] - places
        distance = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9 * width
        places = places + 0.3 * (apart / distance * np.maximum(room - distance, 0)).sum(axis=1)
    return places


def _scaled_layout(costs: Floats) -> Floats:
    """Lay the cities out by classical multidimensional scaling, from a sample of the columns."""
    sample = np.arange(0, len(costs), math.ceil(len(costs) / MOST_LANDMARKS))
    squares = (costs[:, sample] - costs.min()) ** 2
    squares[sample, np.arange(len(sample))] = 0
    among = squares[sample]
    centred = among - among.mean(axis=0) - among.mean(axis=1)[:, None] + among.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    spreads = np.sqrt(np.abs(values[:-3:-1]))
    axes = vectors[:, :-3:-1] / np.where(spreads > 1e-6 * spreads.max(), spreads, np.inf)
    return (among.mean(axis=0) - squares) @ axes / 2
