"""Serve one solver in a process of its own: a problem arrives on stdin, its timing goes back."""

import importlib
import pickle
import sys
import time

from peers import Answer, Matrix, Routes, Solver


def ours() -> Solver:
    """Wrap `solve`, which ignores the routes that the peers start from."""
    import mtsp_lib as mtsp  # Not at the top: CP-SAT's process must not load highspy.

    mtsp.solver.compile_kernels()

    def solve(costs: Matrix, m: int, start: Routes, seconds: float) -> Answer:
        result = mtsp.solve(mtsp.Instance(costs), m, seconds, progress=False)
        return Answer(result.cost, result.optimal)

    return solve


if __name__ == "__main__":
    name = sys.argv[1]
    solver: Solver = ours() if name == "solve" else importlib.import_module(f"peers.{name}").solve
    while True:
        try:
            problem = pickle.load(sys.stdin.buffer)
        except EOFError:
            break
        began = time.perf_counter()
        answer = solver(*problem)
        pickle.dump((*answer, time.perf_counter() - began), sys.stdout.buffer)
        sys.stdout.buffer.flush()
