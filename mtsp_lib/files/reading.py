"""What a file held, in the file's own order, and its way to an Instance."""

import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from mtsp_lib.errors import MtspError
from mtsp_lib.instance import Instance, asymmetric_pair
from mtsp_lib.records import Floats

MAX_FILE_BYTES = 500_000_000  # Room for the largest matrix, at full precision.


def check_file_size(size: int) -> None:
    """Refuse a file that is too large, before it is read."""
    if size > MAX_FILE_BYTES:
        raise MtspError(
            f"It holds {size / 1e6:.0f} MB, and the limit is {MAX_FILE_BYTES // 10**6} MB: "
            "give coordinates, or fewer cities."
        )


@dataclass(frozen=True, eq=False)
class Reading:
    """Costs, points and labels as read; the file's depots; warnings; and how it was read."""

    costs: Floats
    points: Floats | None
    names: tuple[str, ...]
    depots: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    summary: str = ""

    def symmetrised(self, how: str) -> "Reading":
        """Give both directions of each edge their "mean", "min" or "max"."""
        there, back = self.costs, self.costs.T
        combine = {"min": np.minimum, "max": np.maximum}.get(how)
        costs = combine(there, back) if combine else (there + back) / 2
        return replace(self, costs=costs, summary=f"{self.summary}, {how} of both ways")

    def check_symmetric(self) -> None:
        """Refuse costs that depend on the direction, and name two cities that show it."""
        if uneven := asymmetric_pair(self.costs):
            i, j = uneven
            raise MtspError(
                f"The costs are asymmetric: {self.names[i]} to {self.names[j]} costs "
                f"{self.costs[i, j]:g}, but the way back costs {self.costs[j, i]:g}. These methods "
                'need one cost for both ways: pass symmetrise="mean" (or "min", or "max").'
            )

    def instance(self, depot: str | int | None = None) -> Instance:
        """Move the depot to the front, and leave the other cities in their order."""
        return self.starting_at(self.depot_position(depot))

    def starting_at(self, first: int) -> Instance:
        """Make the city at this position the depot."""
        order = [first, *(city for city in range(len(self.names)) if city != first)]
        return Instance(
            self.costs[np.ix_(order, order)],
            None if self.points is None else self.points[order],
            [self.names[city] for city in order],
        )

    def depot_position(self, depot: str | int | None) -> int:
        """Find the city with this label; by default the file's depot, or its first city."""
        if depot is None and len(self.depots) > 1:
            raise MtspError(
                f"There are {len(self.depots)} depots, and the problem has one: choose it, as with "
                f"depot={self.depots[0]}. The others then count as ordinary cities."
            )
        if depot is None and not self.depots:
            return 0
        label = self.depots[0] if depot is None else str(depot)
        matches = [at for at, name in enumerate(self.names) if name == label] or [
            at for at, name in enumerate(self.names) if _folded(name) == _folded(label)
        ]
        if len(matches) > 1:
            raise MtspError(f"{len(matches)} cities are labelled {label!r}: rename the depot.")
        if not matches:
            raise MtspError(
                f"No city is labelled {label!r}, so it cannot be the depot: use one of the file's "
                f"own labels, such as {self.names[0]!r} or {self.names[-1]!r}."
            )
        return matches[0]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()
