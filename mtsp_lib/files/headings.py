"""What a column's heading says that it holds."""

import re
import unicodedata
from collections.abc import Sequence

AXES = {
    "x": {"x", "easting", "east"},
    "y": {"y", "northing", "north"},
    "latitude": {"lat", "latitude", "latitud", "latitudine", "breite", "breitengrad"},
    "longitude": {
        *("lon", "lng", "long", "longitude", "longitud", "longitudine", "lange", "langengrad")
    },
}
AXES_OF_KIND = {"xy": ("x", "y"), "latlon": ("latitude", "longitude")}
FILLERS = r"coord(?:inates?|enadas?|s)?|pos(?:ition)?|deg(?:rees)?|gps|km|\b(?:m|dd|point)\b"
# Best first. An identifier serves as a name only where there is no other.
NAMES = ["name", "nome", "nombre", "nom", "city", "cidade", "ciudad", "ville", "stadt", "town"]
NAMES += ["place", "location", "label", "customer", "stop"]
TOTALS = {"total", "totals", "grand total", "sum", "soma", "summe", "mean", "average", "média"}
IDENTIFIERS = ("id", "node", "code")
INDEXES = {"", "index", "idx", "unnamed", "row", "no", "nr", "n", "number", "level"}


def plain(heading: str) -> str:
    """Drop case, accents, units and punctuation: "X coord. (km)" is "x"."""
    letters = unicodedata.normalize("NFKD", heading[:100].casefold()).encode("ascii", "ignore")
    words = re.sub(r"\(.*?\)|\[.*?\]|[^a-z]", " ", letters.decode())
    return re.sub(FILLERS, "", words).replace(" ", "")


def axis_columns(headings: Sequence[str], kind: str) -> list[list[int]]:
    """List the columns that claim to hold each of a kind's two coordinates."""
    words = [plain(heading) for heading in headings]
    return [
        [at for at, word in enumerate(words) if word in AXES[axis]] for axis in AXES_OF_KIND[kind]
    ]
