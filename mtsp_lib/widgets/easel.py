"""A figure outside pyplot that is wiped and reused, because new axes cost more than the drawing."""

import io
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from PIL import Image

Painter = Callable[[Axes], object]

INCHES = (11.0, 5.4)
# Left, bottom, width and height of each panel. Automatic layout would double the drawing time.
PANELS = {
    "two maps": [(0.01, 0.12, 0.48, 0.81), (0.51, 0.12, 0.48, 0.81)],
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
        self._legends: dict[tuple[object, ...], object] = {}  # Few: one for each set of labels.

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
        """Draw the figure, but paste in any legend seen before: lettering is the slowest part."""
        legends = {}
        for ax in self._figure.axes:
            if (legend := ax.get_legend()) is not None:
                key = (ax.bbox.x0, *(text.get_text() for text in legend.get_texts()))
                legends[key] = legend
                legend.set_visible(False)
        self._canvas.draw()
        for key, legend in legends.items():
            if key in self._legends:
                self._canvas.restore_region(self._legends[key])
            else:
                legend.set_visible(True)
                self._figure.draw_artist(legend)
                inside = legend.get_window_extent().padded(-3)
                self._legends[key] = self._canvas.copy_from_bbox(inside)
        return np.asarray(self._canvas.buffer_rgba())


def _wipe(ax: Axes) -> None:
    for artist in (*ax.lines, *ax.collections, *ax.texts, *ax.patches):
        artist.remove()
    ax.dataLim.set_points(Bbox.null().get_points())
    ax.ignore_existing_data_limits = True
    ax.autoscale()
