"""Routes to start from, for every m."""

import numpy as np

from mtsp_lib.instance import Instance, check_problem
from mtsp_lib.records import DEPOT, Floats, Route
from mtsp_lib.solution import Solution, evaluate
from mtsp_lib.thesis.heuristic import frieze


def first_solution(instance: Instance, m: int, *, quick: bool = False) -> Solution:
    """Use Frieze's heuristic, as the thesis does, or a split tour where 2m > n − 1 rules it out.

    `quick` always takes the split tour, which needs no matching.
    """
    m = check_problem(instance, m)
    if quick or 2 * m > instance.n - 1:
        return evaluate(instance, m, _split_tour(instance.costs, m))
    return frieze(instance, m)


def _split_tour(costs: Floats, m: int) -> list[Route]:
    """Follow nearest neighbours, then call at the depot in the m − 1 cheapest places."""
    unvisited = np.ones(len(costs), dtype=bool)
    tour = [DEPOT]
    for _ in range(len(costs) - 1):
        unvisited[tour[-1]] = False
        tour.append(int(np.where(unvisited, costs[tour[-1]], np.inf).argmin()))
    cities = np.array(tour[1:])
    before, after = cities[:-1], cities[1:]
    detours = costs[before, DEPOT] + costs[DEPOT, after] - costs[before, after]
    cuts = np.sort(detours.argsort(kind="stable")[: m - 1]) + 1
    return [tuple(part.tolist()) for part in np.split(cities, cuts)]
