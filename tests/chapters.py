"""Read and run the notebooks' cells outside Jupyter."""

import ast
import re

import nbformat
from cases import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if re.match("0[2-8]", path.name)]


def cells(path):
    return nbformat.read(path, as_version=4).cells


def solutions(path):
    """Map each exercise's number to its starter cell, and the code of its folded solution."""
    found, starter = {}, None
    for cell in cells(path):
        if cell.cell_type == "code":
            starter = cell.source
        elif solved := re.search(r"Solution</summary>.*?```python\n(.*?)```", cell.source, re.S):
            found[re.search(r'check\("(.*?)"', starter)[1]] = starter, solved[1]
    return found


def function_source(path, name):
    for cell in cells(path):
        if cell.cell_type == "code":
            for node in ast.parse(cell.source).body:
                if isinstance(node, ast.FunctionDef) and node.name == name:
                    return ast.get_source_segment(cell.source, node)
    raise LookupError(name)
