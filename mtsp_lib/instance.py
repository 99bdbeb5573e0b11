"""The problem: n cities, of which city 0 is the depot, and the cost of each edge."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mtsp_lib.errors import MtspError, whole_number
from mtsp_lib.records import Edge, Floats, read_only

MAX_CITIES = 5000
# Leaves room for sums of costs and multipliers, which must never overflow.
LARGEST_COST = 1e100


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Instance:
    """A symmetric instance. City 0 is the depot, and `n` counts it.

    Parameters
    ----------
    costs
        An n×n symmetric matrix of finite numbers. Its diagonal is ignored.
    points
        Where to draw each city, as n rows of x and y.
    names
        A label for each city. The default is its number.

    Examples
    --------
    >>> Instance([[0, 3, 4], [3, 0, 5], [4, 5, 0]])
    Instance(n=3, whole costs, no points)
    """

    costs: Floats
    points: Floats | None
    names: tuple[str, ...]

    def __init__(
        self,
        costs: ArrayLike,
        points: ArrayLike | None = None,
        names: Iterable[object] | None = None,
    ) -> None:
        matrix = cost_matrix(costs)
        n = len(matrix)
        places = None if points is None else _point_array(points)
        if places is not None and len(places) != n:
            raise MtspError(f"There are {len(places)} points for {n} cities: give one for each.")
        if names is not None and not isinstance(names, Iterable):
            raise MtspError(f"names is {names!r}: give a list with one name for each city.")
        labels = tuple(map(str, range(n) if names is None else names))
        if len(labels) != n:
            raise MtspError(f"There are {len(labels)} names for {n} cities: give one for each.")
        object.__setattr__(self, "costs", matrix)
        object.__setattr__(self, "points", places)
        object.__setattr__(self, "names", labels)

    @classmethod
    def from_points(
        cls, points: ArrayLike, *, rounded: bool = False, names: Iterable[object] | None = None
    ) -> "Instance":
        """Use straight-line distances; `rounded` takes the nearest whole number, halves up.

        >>> Instance.from_points([(0, 0), (2.5, 0)], rounded=True).costs.tolist()
        [[0.0, 3.0], [3.0, 0.0]]
        """
        places = _point_array(points)
        distances = straight_line_distances(places)
        return cls(np.floor(distances + 0.5) if rounded else distances, places, names)

    @property
    def n(self) -> int:
        """The number of cities, depot included."""
        return len(self.costs)

    @cached_property
    def whole(self) -> bool:
        """Whether every cost is a whole number, so that a lower bound may be rounded up."""
        return all_whole(self.costs)

    def __repr__(self) -> str:
        kind = "whole" if self.whole else "real"
        return (
            f"Instance(n={self.n}, {kind} costs, {'no' if self.points is None else 'with'} points)"
        )


def random_instance(n: int, seed: int = 0, *, rounded: bool = False) -> Instance:
    """Scatter n cities uniformly over a square of side 100.

    The same seed gives the same cities, and raising n only adds to them.
    """
    n = whole_number("n", n, least=2)
    check_size(n)
    generator = np.random.default_rng(whole_number("seed", seed, least=0))
    return Instance.from_points(100 * generator.random((n, 2)), rounded=rounded)


def straight_line_distances(points: Floats) -> Floats:
    """Measure all Euclidean distances, in operations that round alike on every machine."""
    squares = np.zeros((len(points), len(points)))
    for axis in points.T:
        squares += np.subtract.outer(axis, axis) ** 2
    return np.sqrt(squares)


def all_whole(costs: Floats) -> bool:
    """Tell whether every cost is a whole number."""
    exact = np.abs(costs) <= 2**53  # Beyond this, every float looks whole.
    return bool(np.all(exact & (costs == np.floor(costs))))


def check_size(n: int) -> None:
    """Refuse an instance too large to hold, before its matrix is allocated."""
    if n > MAX_CITIES:
        raise MtspError(f"There are {n} cities, and the limit is {MAX_CITIES}: use fewer.")


def check_problem(instance: Instance, m: int) -> int:
    """Return m as an int, if `instance` is an Instance that m salesmen can share."""
    if not isinstance(instance, Instance):
        raise MtspError(
            f"Expected an Instance, not a {type(instance).__name__}: "
            "make one with Instance(costs), Instance.from_points(points) or load(path)."
        )
    m = whole_number("m, the number of salesmen,", m, least=1)
    if m > instance.n - 1:
        raise MtspError(
            f"m = {m} is impossible with n = {instance.n}: each salesman needs a city of his own "
            f"besides the depot. Choose m from 1 to {instance.n - 1}."
        )
    return m


def cost_matrix(costs: ArrayLike, *, missing_edges: bool = False) -> Floats:
    """Check a matrix and return a locked copy. With `missing_edges`, +inf means "no edge"."""
    matrix = float_array("costs", costs, "a square table of numbers")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise MtspError(
            f"The cost matrix is not square: its shape is {matrix.shape}. Give n rows of n costs, "
            "or use Instance.from_points for coordinates."
        )
    if len(matrix) < 2:
        raise MtspError("There is no city to visit: give the depot and at least one more city.")
    if np.isnan(matrix).any():
        i, j = np.argwhere(np.isnan(matrix))[0]
        raise MtspError(f"The cost from city {i} to city {j} is NaN: replace it with a number.")
    np.fill_diagonal(matrix, 0)
    absent = np.isposinf(matrix) & missing_edges
    if (too_large := (np.abs(matrix) > LARGEST_COST) & ~absent).any():
        i, j = np.argwhere(too_large)[0]
        raise MtspError(
            f"The cost from city {i} to city {j} is {matrix[i, j]}: give a finite number no larger "
            f"than {LARGEST_COST:g} in size. To rule the edge out, pass eliminated=[({i}, {j})]."
        )
    if not np.array_equal(matrix, matrix.T):
        if uneven := asymmetric_pair(matrix):
            i, j = uneven
            raise MtspError(
                f"The cost matrix is asymmetric: city {i} to city {j} costs {matrix[i, j]}, but "
                f"the way back costs {matrix[j, i]}. Make it symmetric: use (costs + costs.T) / 2."
            )
        matrix = np.minimum(matrix, matrix.T)
    return read_only(matrix)


def asymmetric_pair(costs: Floats) -> Edge | None:
    """Return the first two cities whose cost depends on the direction, if there are any."""
    # Two computations of one distance may differ in the last digits, which is no asymmetry.
    differs = np.argwhere(~np.isclose(costs, costs.T, rtol=1e-13, atol=0))
    return (int(differs[0, 0]), int(differs[0, 1])) if len(differs) else None


def _point_array(points: ArrayLike) -> Floats:
    places = float_array("points", points, "one (x, y) pair of numbers for each city")
    if places.ndim != 2 or places.shape[1] != 2:
        raise MtspError(f"The points have shape {places.shape}: give one (x, y) for each city.")
    check_size(len(places))
    if (unusable := ~(np.abs(places) <= LARGEST_COST)).any():
        city = np.argwhere(unusable)[0, 0]
        raise MtspError(
            f"City {city} is at {tuple(places[city].tolist())}: give finite coordinates, not NaN, "
            f"no larger than {LARGEST_COST:g} in size."
        )
    return read_only(places)


def float_array(name: str, values: ArrayLike, wanted: str) -> Floats:
    """Copy values into an array, or say what is `wanted` of them."""
    if isinstance(values, Instance):
        raise MtspError(f"Expected {name}, not an Instance: pass instance.{name}.")
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers")
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise MtspError(
            f"The {name} have rows of unequal length, or entries that are not real numbers: "
            f"give {wanted}."
        ) from error
