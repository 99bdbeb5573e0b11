"""A figure outside pyplot that is wiped and reused, because new axes cost more than the drawing."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from PIL import Image

Painter = Callable[[Axes], object]

INCHES = (11.0, 5.4)
MOST_CUTTINGS = 40
# Left, bottom, width and height of each panel. Automatic layout would double the drawing time.
PANELS = {
    "one map": [(0.12, 0.04, 0.76, 0.89)],
    "two maps": [(0.01, 0.12, 0.48, 0.81), (0.51, 0.12, 0.48, 0.81)],
    "two charts": [(0.02, 0.22, 0.45, 0.71), (0.53, 0.22, 0.45, 0.71)],
    "map and chart": [(0.01, 0.12, 0.53, 0.81), (0.63, 0.22, 0.35, 0.71)],
    "map, tree and chart": [
        (0.01, 0.16, 0.45, 0.77),
        (0.47, 0.16, 0.28, 0.77),
        (0.82, 0.22, 0.17, 0.71),
    ],
}


class Easel:
    """Paints its panels into a PNG of constant size; given no painters, a blank one."""

    def __init__(self, layout: str, dots_per_inch: int) -> None:
        self._frames = PANELS[layout]
        self._figure = Figure(figsize=INCHES, dpi=dots_per_inch, facecolor="white")
        self._canvas: Any = FigureCanvasAgg(self._figure)
        self._cuttings: dict[tuple[object, ...], object] = {}

    def paint(self, painters: Sequence[Painter]) -> bytes:
        """Give each painter an empty panel, and return the picture."""
        if len(painters) != len(self._figure.axes):
            self._figure.clear()
            for frame in self._frames if painters else ():
                self._figure.add_axes(frame, facecolor="white")
        for paint, ax in zip(painters, self._figure.axes, strict=True):
            _wipe(ax)
            paint(ax)
        pixels = Image.fromarray(self._render())
        picture = io.BytesIO()
        pixels.convert("RGB").save(picture, format="png", compress_level=1)
        return picture.getvalue()

    def _render(self) -> NDArray[np.uint8]:
        """Draw the figure, but paste in lettering seen lately: it is the slowest part to draw."""
        lettering = {key: part for ax in self._figure.axes for key, part in _lettering(ax)}
        for part in lettering.values():
            part.set_visible(False)
        self._canvas.draw()
        for key, part in lettering.items():
            part.set_visible(True)
            if key in self._cuttings:
                self._canvas.restore_region(self._cuttings[key])
            else:
                self._figure.draw_artist(part)
                self._cuttings[key] = self._canvas.copy_from_bbox(_extent(part))
        while len(self._cuttings) > MOST_CUTTINGS:
            del self._cuttings[next(iter(self._cuttings))]
        return np.asarray(self._canvas.buffer_rgba())


def _lettering(ax: Axes) -> Iterator[tuple[tuple[object, ...], Artist]]:
    """Yield a panel's legend and axes, each with all that decides how it looks."""
    if (legend := ax.get_legend()) is not None:
        yield (ax.bbox.x0, *(text.get_text() for text in legend.get_texts())), legend
    if ax.axison:
        yield (ax.bbox.x0, "x", ax.get_xlim(), ax.get_xlabel()), ax.xaxis
    if ax.axison and ax.spines["left"].get_visible():
        yield (ax.bbox.x0, "y", ax.get_ylim()), ax.yaxis


def _extent(part: Artist) -> Bbox:
    """Return the box around a part's ink: a legend's lies inside its margin."""
    if isinstance(part, Legend):
        return part.get_window_extent().padded(-3)
    panel, box = part.axes.bbox, part.get_tightbbox()  # type: ignore[union-attr]
    assert box is not None
    if isinstance(part, XAxis):  # Its tick marks reach up to the panel.
        return Bbox.from_extents(box.x0 - 1, box.y0 - 1, box.x1 + 1, panel.y0 - 1)
    return Bbox.from_extents(box.x0 - 1, max(box.y0 - 1, panel.y0 - 8), panel.x0 - 1, box.y1 + 1)


def _wipe(ax: Axes) -> None:
    for artist in (*ax.lines, *ax.collections, *ax.texts, *ax.patches):
        artist.remove()
    ax.dataLim.set_points(Bbox.null().get_points())
    ax.ignore_existing_data_limits = True
    ax.autoscale()
