"""Time `solve` on TSPLIB and on large instances, and check its clock. See docs/performance.md."""

import argparse
import resource
import statistics
from pathlib import Path

from instances import generate, tsplib_rows

import mtsp_lib as mtsp

BANDS = ((0, 130, 20), (131, 320, 120))  # From n, to n, and the seconds allowed.


def tsplib(folder: Path) -> None:
    """Print how each band of rows fares, and every row that differs from the listed values."""
    for low, high, seconds in BANDS:
        rows, proved = [row for row in tsplib_rows(folder) if low <= row.n <= high], []
        for row in rows:
            result = mtsp.solve(
                mtsp.load(folder / f"{row.name}.tsp"), row.m, seconds, progress=False
            )
            proved += [(result.seconds, f"{row.name}, m = {row.m}")] * result.optimal
            if not result.optimal or {row.optimum, row.published} - {None, result.cost}:
                print(f"  {row}: cost {result.cost:.0f}, bound {result.bound:.0f}")
        median, (slowest, name) = statistics.median(s for s, _ in proved), max(proved)
        print(
            f"n ≤ {high}, {seconds} s: {len(proved)} of {len(rows)} proved, "
            f"median {median:.2f} s, slowest {slowest:.1f} s ({name})"
        )


def pr1002(folder: Path) -> None:
    """Print the gaps after a minute, and the most memory that this process has held."""
    for row in tsplib_rows(folder):
        if row.name == "pr1002" and row.m > 1 and row.published:
            result = mtsp.solve(mtsp.load(folder / "pr1002.tsp"), row.m, 60, progress=False)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3  # Linux counts in kB.
            print(
                f"pr1002, m = {row.m}: {result.seconds:.0f} s, optimal={result.optimal}, "
                f"{result.cost / row.published - 1:.3%} above the published {row.published:.0f}, "
                f"bound {1 - result.bound / result.cost:.3%} below, peak {peak:.0f} MB"
            )


def matrices() -> None:
    """Print the times at the largest size that Gavish and Srikanth report."""
    results = [
        mtsp.solve(generate("matrix", 500, seed), 10, 30, progress=False) for seed in range(10)
    ]
    seconds = [result.seconds for result in results]
    print(
        f"matrices, n = 500, m = 10: {sum(result.optimal for result in results)} of 10 proved, "
        f"median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s"
    )


def time_limits() -> None:
    """Print the worst overrun of a time limit."""
    for n in (300, 1000, 5000):
        instance = generate("uniform", n, 0)
        overrun = max(
            mtsp.solve(instance, m, limit, progress=False).seconds - limit
            for m in (3, n // 2)
            for limit in (0, 0.5, 1, 2, 4)
        )
        print(f"n = {n}: limits of 0 to 4 s are overrun by {overrun:.2f} s at most")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tsplib", nargs="?", type=Path, help="a folder of .tsp files and values.csv"
    )
    folder = parser.parse_args().tsplib
    mtsp.solver.compile_kernels()
    if folder:
        pr1002(folder)  # First, while the peak of memory is its own.
        tsplib(folder)
    matrices()
    time_limits()
