"""Routes to start from, for every m."""

from mtsp_lib.instance import Instance, check_problem
from mtsp_lib.solution import Solution, evaluate
from mtsp_lib.thesis.heuristic import frieze
from mtsp_lib.tours import nearest_neighbour_order, split_tour


def first_solution(instance: Instance, m: int, *, quick: bool = False) -> Solution:
    """Use Frieze's heuristic, as the thesis does, or a split tour where 2m > n − 1 rules it out.

    `quick` always takes the split tour, which needs no matching.
    """
    m = check_problem(instance, m)
    if quick or 2 * m > instance.n - 1:
        return evaluate(
            instance, m, split_tour(instance.costs, nearest_neighbour_order(instance.costs), m)
        )
    return frieze(instance, m)
