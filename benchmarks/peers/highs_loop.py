"""A subtour loop on HiGHS: cut the LP first, drop edges by reduced cost, then solve MIPs."""

import time
from typing import Any

import highspy
import numpy as np

from peers import Answer, Matrix, Routes, edge_uses
from peers.shared_cuts import most_edges_within, violated_sets


def solve(costs: Matrix, m: int, start: Routes, seconds: float) -> Answer:
    """Solve the edge formulation."""
    deadline, n = time.perf_counter() + seconds, len(costs)
    tails, heads = np.triu_indices(n, 1)
    best = edge_uses(start, n)[tails, heads]
    cost = float(costs[tails, heads] @ best)
    highs = highspy.Highs()
    highs.silent()
    for name, value in {
        "threads": 1,
        "mip_rel_gap": 0.0,
        "mip_improving_solution_save": True,
    }.items():
        highs.setOptionValue(name, value)
    degrees, none = np.array([2.0 * m] + [2.0] * (n - 1)), np.zeros(0, dtype=np.int32)
    highs.addRows(n, degrees, degrees, 0, np.zeros(n, dtype=np.int32), none, np.zeros(0))
    size, ends = len(tails), np.column_stack((tails, heads)).ravel().astype(np.int32)
    bounds, starts = (np.zeros(size), 1.0 + (tails == 0)), 2 * np.arange(size, dtype=np.int32)
    highs.addCols(size, costs[tails, heads], *bounds, 2 * size, starts, ends, np.ones(2 * size))

    def cut_off(x: Matrix) -> int:
        sets = violated_sets(n, tails, heads, x)
        for cities in sets:
            within = np.flatnonzero(cities[tails] & cities[heads]).astype(np.int32)
            most = most_edges_within(cities, m)
            highs.addRow(-np.inf, most, len(within), within, np.ones(len(within)))
        return len(sets)

    def solved(already_run: float) -> bool:
        highs.setOptionValue("time_limit", already_run + max(deadline - time.perf_counter(), 0))
        highs.run()
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    highs.setOptionValue("presolve", "off")
    while True:
        if not solved(highs.getRunTime()):
            return Answer(cost, False)
        if not cut_off(np.array(highs.getSolution().col_value)):
            break
    gap = cost - 1 - highs.getObjectiveValue() + 1e-6
    if gap < 0:
        return Answer(cost, True)
    keep = (np.array(highs.getSolution().col_dual) <= gap) | (best > 0)
    highs.deleteCols(int((~keep).sum()), np.flatnonzero(~keep).astype(np.int32))
    tails, heads, best = tails[keep], heads[keep], best[keep]
    columns = np.arange(len(tails), dtype=np.int32)
    highs.changeColsIntegrality(len(tails), columns, np.ones(len(tails), dtype=np.uint8))
    highs.setOptionValue("presolve", "choose")
    while True:
        highs.setSolution(len(tails), columns, best)
        finished = solved(0)
        bound = highs.getObjectiveValue()
        # Every solution met on the way gives cuts, or better routes.
        found: list[Any] = [highs.getSolution(), *highs.getSavedMipSolutions()]
        for x in np.unique(np.rint([solution.col_value for solution in found]), axis=0):
            if x.any() and not cut_off(x) and costs[tails, heads] @ x < cost:
                best, cost = x, float(costs[tails, heads] @ x)
        if not finished or bound > cost - 0.5:
            return Answer(cost, finished)
