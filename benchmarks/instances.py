"""The benchmark's instances. All costs are whole numbers, which every peer accepts."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mtsp_lib as mtsp

SIDE = 10_000
KINDS = ("uniform", "clustered", "matrix")


class Row(NamedTuple):
    """A line of a TSPLIB folder's values.csv."""

    name: str
    n: int
    m: int
    optimum: float | None
    published: float | None


def generate(kind: str, n: int, seed: int) -> mtsp.Instance:
    """Scatter cities evenly, or in clusters of about 20; or draw each cost from 1 to 1,000."""
    random = np.random.default_rng([KINDS.index(kind), n, seed])
    if kind == "matrix":
        upper = np.triu(random.integers(1, 1001, (n, n)), 1)
        return mtsp.Instance(upper + upper.T)
    points = SIDE * random.random((n, 2))
    if kind == "clustered":
        points = points[random.integers(0, n // 20 + 1, n)] + random.normal(0, SIDE / 25, (n, 2))
    return mtsp.Instance.from_points(points, rounded=True)


def tsplib_rows(folder: Path) -> Iterator[Row]:
    """Read the folder's values.csv."""
    with (folder / "values.csv").open(encoding="utf-8") as table:
        for row in csv.DictReader(table):
            optimum, published = (float(row[key]) if row[key] else None for key in Row._fields[3:])
            yield Row(row["name"], int(row["n"]), int(row["m"]), optimum, published)
