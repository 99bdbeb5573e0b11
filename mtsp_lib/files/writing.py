"""The one place that writes a user's file."""

import os
from pathlib import Path

from mtsp_lib.errors import MtspError


def check_writable(path: str | os.PathLike[str], *, overwrite: bool) -> Path:
    """Refuse, before any long work, a path that is taken or has no folder."""
    target = Path(os.path.expanduser(path))
    if os.path.lexists(target) and not overwrite:
        raise MtspError(f"{target} exists already: choose another name, or pass overwrite=True.")
    if not os.path.isdir(target.parent):
        raise MtspError(f"There is no folder {target.parent}: make it, or choose another.")
    return target


def write_file(path: str | os.PathLike[str], content: bytes, *, overwrite: bool) -> Path:
    """Write all of it or nothing, so that a full disk cannot spoil what was there."""
    target = check_writable(path, overwrite=overwrite)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part") if overwrite else target
    try:
        with draft.open("xb") as file:
            try:
                file.write(content)
                file.close()
                draft.replace(target)
            except BaseException:
                draft.unlink()
                raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise MtspError(f"{target} cannot be written ({cause}): choose another place.") from None
    return target
