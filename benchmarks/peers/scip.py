"""SCIP's branch and cut, with a handler that separates subtours from fractional solutions too."""

import time
from typing import Any

import numpy as np
from pyscipopt import SCIP_PARAMSETTING, SCIP_RESULT, Conshdlr, Model, quicksum

from peers import Answer, Matrix, Routes, edge_uses
from peers.shared_cuts import most_edges_within, violated_sets


class Subtours(Conshdlr):  # type: ignore[misc]
    """SCIP calls these methods by name."""

    def __init__(self, n: int, m: int, variables: list[Any]) -> None:
        self.n, self.m, self.variables = n, m, np.array(variables, dtype=object)
        self.tails, self.heads = np.triu_indices(n, 1)
        self.alive = np.arange(len(variables))
        self.calls = 0

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        """Judge a solution."""
        broken = len(self._violated(solution, np.arange(len(self.variables))))
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        """Cut off an integer solution of the LP that has subtours."""
        return {"result": self._separate(force=True) or SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        """Ask for an LP."""
        return {"result": SCIP_RESULT.SOLVELP}

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        """Cut off a fractional solution."""
        return {"result": self._separate(force=False) or SCIP_RESULT.DIDNOTFIND}

    def conslock(self, constraint: Any, locktype: Any, up: int, down: int) -> None:
        """Tell presolve that any variable may matter, either way."""
        for variable in self.variables:
            self.model.addVarLocksType(variable, locktype, up + down, up + down)

    def _violated(self, solution: Any, edges: Any) -> Any:
        x = np.array([self.model.getSolVal(solution, v) for v in self.variables[edges]])
        return violated_sets(self.n, self.tails[edges], self.heads[edges], x)

    def _separate(self, *, force: bool) -> Any:
        model, result = self.model, None
        if self.calls % 10 == 0:  # Reading values is slow: skip the edges that SCIP has ruled out.
            ours = (model.getTransformedVar(v) for v in self.variables[self.alive])
            self.alive = self.alive[[variable.getUbGlobal() > 0.5 for variable in ours]]
        self.calls += 1
        for cities in self._violated(None, self.alive):
            within = self.alive[cities[self.tails[self.alive]] & cities[self.heads[self.alive]]]
            most = most_edges_within(cities, self.m)
            row = model.createEmptyRowUnspec(lhs=None, rhs=most, local=False, removable=True)
            model.cacheRowExtensions(row)
            for variable in self.variables[within]:
                model.addVarToRow(row, variable, 1.0)
            model.flushRowExtensions(row)
            model.addPoolCut(row)
            infeasible = model.addCut(row, forcecut=force)
            model.releaseRow(row)
            if infeasible:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result


def solve(costs: Matrix, m: int, start: Routes, seconds: float) -> Answer:
    """Solve the edge formulation."""
    began, n, model = time.perf_counter(), len(costs), Model()
    model.hideOutput()
    pairs = [(i, j) for i in range(n) for j in range(i + 1, n)]
    x = {
        (i, j): model.addVar(vtype="B" if i else "I", ub=1 if i else 2, obj=costs[i, j])
        for i, j in pairs
    }
    for i in range(n):
        edges = (x[min(i, j), max(i, j)] for j in range(n) if j != i)
        model.addCons(quicksum(edges) == (2 if i else 2 * m))
    handler = Subtours(n, m, list(x.values()))
    model.includeConshdlr(
        handler,
        "subtours",
        "",
        sepapriority=10**6,
        enfopriority=-1,
        chckpriority=-(2 * 10**6),
        sepafreq=1,
    )
    model.addPyCons(model.createCons(handler, "subtours"))
    model.setParam("misc/usesymmetry", 0)
    # The fastest of the settings tried, and over twice as fast as the defaults.
    model.setPresolve(SCIP_PARAMSETTING.OFF)
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    model.setSeparating(SCIP_PARAMSETTING.OFF)
    model.setParam("separating/zerohalf/freq", 1)  # These cuts include the blossoms.
    model.setParam("constraints/subtours/sepafreq", 1)
    first, uses = model.createSol(), edge_uses(start, n)
    for pair in pairs:
        if uses[pair]:
            model.setSolVal(first, x[pair], uses[pair])
    model.addSol(first)
    model.setParam("limits/time", max(seconds - (time.perf_counter() - began), 0))
    model.optimize()
    return Answer(round(model.getObjVal()), model.getStatus() == "optimal")
