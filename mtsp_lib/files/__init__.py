"""Instances from files."""

from mtsp_lib.files.bundled import bundled_names, bundled_table
from mtsp_lib.files.loading import load

__all__ = ["bundled_names", "bundled_table", "load"]
