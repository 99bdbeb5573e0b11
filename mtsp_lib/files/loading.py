"""Find a file or a bundled instance, and read it."""

import codecs
import os
import warnings
from pathlib import Path

from mtsp_lib.errors import MtspError
from mtsp_lib.files.bundled import bundled_names, read_bundled
from mtsp_lib.files.tsplib import read_tsplib
from mtsp_lib.instance import Instance


def load(
    path_or_bundled_name: str | os.PathLike[str],
    depot: str | int | None = None,
    *,
    ignore_fixed_edges: bool = False,
) -> Instance:
    """Read a TSPLIB or CVRPLIB file, or an instance that comes with the workbook.

    Parameters
    ----------
    depot
        The depot's label in the file. The default is the file's own depot, or its first city.
        The depot becomes city 0, and `names` keeps every label.
    ignore_fixed_edges
        Read a file that has a FIXED_EDGES_SECTION as if it had none.
    """
    # Names come first, so that a chapter's instance is the same in any folder.
    if isinstance(path_or_bundled_name, str) and path_or_bundled_name in bundled_names():
        return read_bundled(path_or_bundled_name).instance(depot)
    path = _locate(path_or_bundled_name)
    try:
        reading = read_tsplib(_decode(path.read_bytes()), ignore_fixed_edges=ignore_fixed_edges)
        instance = reading.instance(depot)
    except OSError as error:
        raise MtspError(f"{path} cannot be read ({error.strerror}): check its rights.") from error
    except MtspError as error:
        raise MtspError(f"{path.name}: {error}") from None
    for warning in reading.warnings:
        warnings.warn(f"{path.name}: {warning}", stacklevel=2)
    return instance


def _locate(source: str | os.PathLike[str]) -> Path:
    if not isinstance(source, str | os.PathLike):
        raise MtspError(f"Expected a file's path or a bundled name, not a {type(source).__name__}.")
    path = Path(os.path.expanduser(source))
    if not os.path.isfile(path):
        raise MtspError(
            f"There is no file {str(source)!r}: give the path of a file, or one of the bundled "
            f"names {', '.join(bundled_names())}."
        )
    return path


def _decode(content: bytes) -> str:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only a comment can hold letters outside ASCII, so a wrong guess changes no number.
    text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    return "\n".join(text.splitlines())
