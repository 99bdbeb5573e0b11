"""The best routes so far, and what a lower bound proves against them."""

import math
from collections.abc import Iterable

import numpy as np

from mtsp_lib.instance import Instance
from mtsp_lib.records import Floats
from mtsp_lib.solution import Solution, evaluate
from mtsp_lib.thesis.fixings import Fixings
from mtsp_lib.thesis.relaxation import Relaxation

# With real costs, a bound this close to the routes' cost, as a fraction of it, counts as proof.
RELATIVE_TOLERANCE = 1e-9


class Incumbent:
    """Keeps the cheapest solution offered that respects the caller's fixings."""

    def __init__(self, instance: Instance, m: int, fixings: Fixings) -> None:
        self._instance, self._m, self._fixings = instance, m, fixings
        self.solution: Solution | None = None
        # Until routes are found, a cost that no solution reaches stands in for theirs.
        dearest = math.fsum(instance.costs.max(axis=1)) + m * instance.costs[0].max()
        self.cost = float(math.ceil(1.01 * dearest + 1))

    def offer(self, routes: Iterable[Iterable[int]]) -> None:
        """Keep the routes if they are the best yet. Every offer is checked and priced afresh."""
        solution = evaluate(self._instance, self._m, routes)
        if solution.cost < self.cost and self._fixings.admit(solution.edges):
            self.solution, self.cost = solution, solution.cost

    def proven(self, relaxation: Relaxation, rise: Floats | float = 0.0) -> Floats:
        """Return the bound that L(π) + `rise` proves, allowing for floating-point rounding."""
        bound = (
            relaxation.value - relaxation.rounding_error + np.multiply(rise, 1 - RELATIVE_TOLERANCE)
        )
        return np.ceil(bound) if self._instance.whole else bound

    @property
    def cutoff(self) -> float:
        """A subproblem with a bound this high holds nothing better."""
        return (
            self.cost if self._instance.whole else self.cost - RELATIVE_TOLERANCE * abs(self.cost)
        )
