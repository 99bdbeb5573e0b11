"""The chapters' shape and prose. nbval checks their outputs.

A markdown cell's metadata may hold `claims`: Python expressions for what its prose states. Each
is evaluated where the cell stands. `edited(name, old, new)` is a function as the reader changes it.
"""

import math
import re
import warnings

import matplotlib.pyplot as plt
import pytest
from cases import ROOT
from chapters import CHAPTERS, NOTEBOOKS, cells, function_source, solutions

import mtsp_lib as mtsp
from mtsp_lib import thesis


def stem(path):
    return path.stem


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_what_the_prose_claims_is_true(path):
    scope = {"math": math, "mtsp": mtsp, "thesis": thesis}

    def edited(name, old, new):
        source, changed = function_source(path, name), dict(scope)
        assert source.count(old) == 1
        exec(source.replace(old, new), changed)
        return changed[name]

    false = []
    for cell in cells(path):
        if cell.cell_type == "code":
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                exec(cell.source, scope)
            plt.close("all")
        claims = cell.metadata.get("claims", ())
        false += [claim for claim in claims if not eval(claim, {**scope, "edited": edited})]
    assert false == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=stem)
def test_a_notebook_reads_without_a_kernel(path):
    text = path.read_text(encoding="utf-8")
    assert len(text.encode()) < 1_500_000
    assert "application/vnd.jupyter.widget" not in text
    assert not re.search(r"/(tmp|home|root|work|Users)/[a-z]+/", text)
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert len(cell.source.splitlines()) <= 30
        assert all(
            out.output_type != "error" and out.get("name") != "stderr" for out in cell.outputs
        )
        if re.search(r"^widgets\.|plots\.plot_", cell.source, re.M):
            assert any("image/png" in out.get("data", ()) for out in cell.outputs)
    assert all("slideshow" in cell.metadata for cell in cells(path))


@pytest.mark.parametrize("path", CHAPTERS, ids=stem)
def test_a_chapter_has_its_parts(path):
    outputs = [out for cell in cells(path) for out in cell.get("outputs", ())]
    assert sum(out.output_type == "display_data" for out in outputs) >= 6
    assert "Agrees with the library: True" in "".join(out.get("text", "") for out in outputs)
    assert list(solutions(path)) == [f"{path.name[1]}.{k}" for k in range(1, 5)]
    headings = {cell.source.splitlines()[0] for cell in cells(path)}
    assert {"## Explore", "## Break it", "## Exercises", "## Summary"} <= headings


@pytest.mark.parametrize(
    "path", [*NOTEBOOKS, ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=stem
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!http)([\w./-]+\.\w+)[#)]", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
