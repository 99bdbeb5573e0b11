"""Time the thesis's exact method, and watch its memory. See docs/performance.md."""

import argparse
import gc
import statistics
import tracemalloc
from pathlib import Path

from instances import tsplib_rows

import mtsp_lib as mtsp
from mtsp_lib.thesis import Node

SEEDS = range(50)
LARGEST_TSPLIB, SECONDS_EACH = 52, 20


def largest_size_of_the_thesis(*, improve: bool) -> None:
    """Print the times for n = 30 and m = 3."""
    instances = (mtsp.random_instance(30, seed) for seed in SEEDS)
    results = [mtsp.branch_and_bound(instance, 3, improve=improve) for instance in instances]
    seconds = [result.seconds for result in results]
    print(
        f"n = 30, m = 3, improve={improve}: {sum(r.optimal for r in results)} of {len(results)} "
        f"proved, median {statistics.median(seconds):.3f} s, slowest {max(seconds):.2f} s"
    )


def memory() -> None:
    """Print the memory held by a depth-first search that a weak ascent makes very long."""

    def report(node: Node) -> None:
        if node.number + 1 in (100, 1000, 10_000):
            gc.collect()  # Python keeps freed tuples for reuse, which would look like growth.
            held = tracemalloc.get_traced_memory()[0] / 1e3
            print(f"after {node.number + 1} nodes, at depth {node.depth}: {held:.0f} kB held")

    instance = mtsp.random_instance(30)
    tracemalloc.start()
    mtsp.branch_and_bound(
        instance, 3, max_iterations=1, improve=False, node_limit=10_000, on_node=report
    )
    tracemalloc.stop()


def tsplib(folder: Path, *, improve: bool) -> None:
    """Print how the small rows of the folder's values.csv fare."""
    rows = [row for row in tsplib_rows(folder) if row.n <= LARGEST_TSPLIB]
    proved, timings = 0, []
    for row in rows:
        instance, m = mtsp.load(folder / f"{row.name}.tsp"), row.m
        result = mtsp.branch_and_bound(instance, m, SECONDS_EACH, improve=improve)
        proved += result.optimal and result.cost == row.optimum
        timings.append((result.seconds, f"{row.name}, m = {m}"))
    seconds, slowest = max(timings)
    print(
        f"TSPLIB, improve={improve}: {proved} of {len(rows)} proved at the listed optimum, median "
        f"{statistics.median(s for s, _ in timings):.2f} s, slowest {seconds:.1f} s ({slowest})"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tsplib", nargs="?", type=Path, help="a folder of .tsp files and values.csv"
    )
    folder = parser.parse_args().tsplib
    for improve in (True, False):
        largest_size_of_the_thesis(improve=improve)
        if folder:
            tsplib(folder, improve=improve)
    memory()
