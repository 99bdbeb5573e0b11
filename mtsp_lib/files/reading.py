"""What a file held, in the file's own order, and its way to an Instance."""

from dataclasses import dataclass

import numpy as np

from mtsp_lib.errors import MtspError
from mtsp_lib.instance import Instance, asymmetric_pair
from mtsp_lib.records import Floats


@dataclass(frozen=True, eq=False)
class Reading:
    """Costs, points and labels as read; the depots that the file names; and warnings for it."""

    costs: Floats
    points: Floats | None
    names: tuple[str, ...]
    depots: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def instance(self, depot: str | int | None = None) -> Instance:
        """Move the depot to the front, and leave the other cities in their order."""
        if uneven := asymmetric_pair(self.costs):
            i, j = uneven
            raise MtspError(
                f"The costs are asymmetric: {self.names[i]} to {self.names[j]} costs "
                f"{self.costs[i, j]:g}, but the way back costs {self.costs[j, i]:g}. These methods "
                "need one cost for both ways: make the matrix symmetric."
            )
        first = self._position(depot)
        order = [first, *(city for city in range(len(self.names)) if city != first)]
        return Instance(
            self.costs[np.ix_(order, order)],
            None if self.points is None else self.points[order],
            [self.names[city] for city in order],
        )

    def _position(self, depot: str | int | None) -> int:
        if depot is None and len(self.depots) > 1:
            raise MtspError(
                f"There are {len(self.depots)} depots, and the problem has one: choose it, as with "
                f"depot={self.depots[0]}. The others then count as ordinary cities."
            )
        label = (self.depots or self.names)[0] if depot is None else str(depot)
        if label not in self.names:
            raise MtspError(
                f"No city is labelled {label!r}, so it cannot be the depot: use one of the file's "
                f"own labels, such as {self.names[0]!r} or {self.names[-1]!r}."
            )
        return self.names.index(label)
