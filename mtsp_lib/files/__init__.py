"""Instances from files."""

from mtsp_lib.files.loading import bundled_names, load

__all__ = ["bundled_names", "load"]
