"""Time each widget from a control's change to its new picture. See docs/performance.md."""

import statistics
import time
from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

import mtsp_lib as mtsp
from mtsp_lib import widgets

SIZES, SALESMEN, SEEDS = (10, 20, 30), (2, 3), range(1, 6)
PLAYERS: tuple[Callable[..., Any], ...] = (
    widgets.formulation_explorer,
    widgets.depot_copies_player,
    widgets.b_sst_explorer,
    widgets.frieze_explorer,
    widgets.ascent_explorer,
    widgets.search_explorer,
)


def milliseconds(control: Any, values: Iterable[object]) -> list[float]:
    """Set each value that is a change; the picture is ready when the assignment returns."""
    timings = []
    for value in values:
        if value != control.value:
            began = time.perf_counter()
            control.value = value
            timings.append(1000 * (time.perf_counter() - began))
    return timings


def summary(timings: dict[int, list[float]]) -> str:
    """Give the median over all sizes, and at the largest."""
    overall = statistics.median(value for values in timings.values() for value in values)
    return f"{overall:.0f} | {statistics.median(timings[max(SIZES)]):.0f}"


def main() -> None:
    """Print the table."""
    print("| Widget | Step | Step, n = 30 | Re-solve | Re-solve, n = 30 |")
    for make in PLAYERS:
        steps: dict[int, list[float]] = {n: [] for n in SIZES}
        solves: dict[int, list[float]] = {n: [] for n in SIZES}
        for n, m in product(SIZES, SALESMEN):
            player = make(n=n, m=m, seed=0)
            frame = player.controls["frame"]
            for seed in SEEDS:
                solves[n] += milliseconds(player.controls["seed"], [seed])
                steps[n] += milliseconds(frame, [frame.max * k // 3 for k in (1, 2, 3, 0)])
        print(f"| `{make.__name__}` | {summary(steps)} | {summary(solves)} |", flush=True)

    sliders: dict[str, Callable[[mtsp.Instance], Any]] = {
        "depot_penalty_slider": lambda each: widgets.depot_penalty_slider(each).controls["w"],
        "multiplier_slider": lambda each: widgets.multiplier_slider(each).controls["π"],
    }
    for name, slider in sliders.items():
        drags = {n: milliseconds(slider(mtsp.random_instance(n)), range(1, 11)) for n in SIZES}
        print(f"| `{name}` | | | {summary(drags)} |")


if __name__ == "__main__":
    main()
