"""The picture and caption that every widget shows, and the guard that keeps tracebacks off them."""

import base64
import html
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import ipywidgets as w

from mtsp_lib.errors import MtspError
from mtsp_lib.widgets.easel import Easel, Painter


@cache
def _easel(name: str, panels: str, dots_per_inch: int) -> Easel:
    """Share one figure among widgets of a kind: ipywidgets keeps those of earlier runs alive."""
    return Easel(panels, dots_per_inch)


class Screen(w.VBox):  # type: ignore[misc]
    """Controls above a picture. Each instance owns its controls, so re-running a cell is safe.

    Attributes
    ----------
    controls
        Each control by name.
    caption, picture
        What is shown: an `HTML` and an `Image` widget.
    """

    def __init__(self, name: str, *, large: bool, panels: str = "map and chart") -> None:
        super().__init__()
        self._name, self._large, self._busy = name, large, False
        self._prepared: tuple[Sequence[Painter] | None, bytes] = None, b""
        self.controls: dict[str, Any] = {}
        self.status, self.caption, self.details = w.HTML(), w.HTML(), w.HTML()
        width = "1500px" if large else "990px"
        self._easel = _easel(name, panels, 120 if large else 90)
        self.picture = w.Image(format="png", layout={"width": "100%", "max_width": width})
        self.caption.layout.min_height = "4.6em" if large else "3.8em"  # The picture stays put.
        self.caption.layout.max_width = width

    def arrange(self, *rows: Sequence[Any]) -> None:
        """Put the rows of controls above the caption and the picture."""
        boxes = [w.HBox(list(row), layout={"flex_flow": "row wrap"}) for row in rows if row]
        self.children = [*boxes, self.caption, self.picture, self.details]

    def on_change(self, control: Any, action: Callable[[], None]) -> None:
        """Run `action` when the user changes a control or presses a button."""

        def react(_: object) -> None:
            if not self._busy:  # A control that we are setting ourselves must not call back.
                with self.guarded():
                    action()

        if isinstance(control, w.Button):
            control.on_click(react)
        else:
            control.observe(react, "value")

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Turn a method's refusal, or an interrupt, into a sentence where the picture was."""
        self._busy = True
        try:
            yield
        except MtspError as error:
            self.show(str(error))
        except KeyboardInterrupt:
            self.show("Interrupted. Move a control to start again.")
        finally:
            self._busy = False
            self.report("")

    def report(self, progress: str) -> None:
        """Say what is being worked on."""
        self.status.value = f"<i>{html.escape(progress)}</i>" if progress else ""

    def show(self, caption: str, painters: Sequence[Painter] = (), details: str = "") -> None:
        """Swap in a new picture and its caption, which is text. `details` is HTML."""
        prepared_for, prepared = self._prepared
        self._prepared = None, b""
        self.picture.value = prepared if prepared_for is painters else self._easel.paint(painters)
        size = "1.6em" if self._large else "1.25em"
        look = f"font-size:{size};line-height:1.35"
        self.caption.value = f'<div style="{look}">{html.escape(caption, quote=False)}</div>'
        self.details.value = details

    def prepare(self, painters: Sequence[Painter]) -> None:
        """Paint the picture that will probably be shown next, while the user looks at this one."""
        time.sleep(0.05)  # Painting at once would hold up the thread that is sending this one.
        self._prepared = painters, self._easel.paint(painters)

    def _repr_mimebundle_(self, **options: object) -> dict[str, Any]:
        """Add the current picture, for readers whose viewer runs no widgets."""
        bundle: dict[str, Any] = super()._repr_mimebundle_(**options)
        bundle["text/plain"] = f"{self._name} (run this cell for its controls)"
        bundle["image/png"] = base64.b64encode(self.picture.value).decode("ascii")
        return bundle
