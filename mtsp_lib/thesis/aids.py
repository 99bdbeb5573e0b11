"""Aids that the thesis's search does without. They keep it from stalling on awkward instances."""

import numpy as np

from mtsp_lib.errors import MtspError
from mtsp_lib.instance import Instance
from mtsp_lib.records import DEPOT, Edge, Floats, edge
from mtsp_lib.thesis.fixings import Fixings
from mtsp_lib.thesis.programmes import linear_relaxation


def affordable(instance: Instance, seconds: float) -> bool:
    """Guess whether a matching or an LP round, which cannot be interrupted, fits in the time."""
    return 4e-7 * instance.n**3 <= max(seconds, 0.02)


def exact_multipliers(instance: Instance, m: int, seconds: float) -> Floats | None:
    """Return the linear relaxation's dual values, which solve the Lagrangean dual, if time allows.

    On clustered or coinciding cities the ascent can stall several per cent short of them.
    """
    if not affordable(instance, seconds):
        return None
    try:
        return linear_relaxation(instance, m, time_limit=max(seconds, 0)).history[-1].multipliers
    except MtspError:  # HiGHS gave up on extreme costs; the search needs no help to be right.
        return None


def mirror_images(pair: Edge, costs: Floats, decided: Fixings) -> set[Edge]:
    """List the edges that `pair` becomes when cities that nothing tells apart trade places.

    A solution that uses any of them has a twin that uses `pair`, at the same cost. So the child
    that eliminates `pair` may eliminate them all.
    """
    tails, heads = (_twins(city, costs, decided) for city in pair)
    return {edge(i, j) for i in tails for j in heads if i != j}


def _twins(city: int, costs: Floats, decided: Fixings) -> list[int]:
    if city == DEPOT:
        return [DEPOT]
    differs = np.zeros(costs.shape, dtype=bool)
    for matrix in (costs, decided.required, decided.allowed):
        differs |= matrix != matrix[city]
    differs[:, city] = False
    np.fill_diagonal(differs, False)
    differs[DEPOT] = True
    return [int(twin) for twin in np.flatnonzero(~differs.any(axis=1))]
