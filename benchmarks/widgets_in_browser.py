"""Time a player's step in JupyterLab, from the click to the loaded image. Needs Chromium."""

import importlib
import statistics
import sys
import tempfile
from pathlib import Path

import nbformat

TESTS = Path(__file__).parent.parent / "tests"
EXPLORERS = ("formulation", "b_sst", "frieze", "ascent", "search")
# A seed at which, with 30 cities, every explorer has frames to step through.
SETTINGS = "n=30, m=3, seed=2"

# Walks through the frames at a lecturer's pace, turning round at either end.
CLICKS = """async cell => {
    const image = cell.querySelector("img.widget-image"), times = [];
    const button = label => [...cell.querySelectorAll("button")].find(
        each => each.textContent.includes(label));
    let way = "Forward";
    for (let click = 0; click < 15; click++) {
        await new Promise(resume => setTimeout(resume, 500));
        if (button(way).disabled) way = way === "Forward" ? "Back" : "Forward";
        const loaded = new Promise(done => image.addEventListener("load", done, {once: true}));
        const began = performance.now();
        button(way).click();
        await loaded;
        times.push(performance.now() - began);
    }
    return times;
}"""


def main() -> None:
    """Print each explorer's median."""
    sys.path.insert(0, str(TESTS))
    driver = importlib.import_module("lab")
    sources = [f"widgets.{name}_explorer({SETTINGS})" for name in EXPLORERS]
    cells = [nbformat.v4.new_code_cell(code) for code in ("from mtsp_lib import widgets", *sources)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    with tempfile.TemporaryDirectory() as folder:
        nbformat.write(
            nbformat.v4.new_notebook(cells=cells, metadata=kernel), f"{folder}/steps.ipynb"
        )
        with driver.lab([], Path(folder)) as run_all, run_all("steps") as page:
            for index, source in enumerate(sources, start=1):
                cell = driver.scroll_to(page, index)
                cell.locator("img.widget-image").wait_for()
                print(f"{source}: {statistics.median(cell.evaluate(CLICKS)):.0f} ms", flush=True)


if __name__ == "__main__":
    main()
