"""A real JupyterLab on loopback, and Chromium to drive it."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
NOTEBOOK = "window.jupyterapp.shell.currentWidget"


@contextmanager
def lab(notebooks, scratch):
    """Serve copies of the notebooks. Yield a function that opens one and runs all its cells."""
    for path in notebooks:
        shutil.copy(path, scratch)
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    token = secrets.token_hex()
    environment = os.environ | dict.fromkeys(folders, str(scratch / "state"))
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with (scratch / "server.log").open("wb") as log:
        server = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=scratch,
            env=environment | {"JUPYTER_TOKEN": token},
            stdout=log,
            stderr=log,
        )
    try:
        address = _address(server, scratch)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=CHROMIUM)

            @contextmanager
            def run_all(name):
                with browser.new_context(viewport={"width": 1500, "height": 1100}) as context:
                    page = context.new_page()
                    page.set_default_timeout(120_000)
                    page.goto(f"{address}lab/workspaces/{name}/tree/{name}.ipynb?token={token}")
                    _run_all(page)
                    yield page
                    page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")

            yield run_all
            browser.close()
    finally:
        server.terminate()
        server.wait(60)


def outputs(page):
    """List each cell's outputs as the notebook now holds them."""
    return page.evaluate(f"{NOTEBOOK}.model.toJSON().cells.map(cell => cell.outputs ?? [])")


def scroll_to(page, index):
    """Bring a cell into view, which is when JupyterLab draws it, and return it."""
    page.evaluate(f"{NOTEBOOK}.content.activeCellIndex = {index}")
    page.evaluate(f"{NOTEBOOK}.content.scrollToItem({index}, 'start')")
    return page.locator(".jp-Notebook .jp-Cell.jp-mod-active")


def _run_all(page):
    page.wait_for_function(
        f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'"
    )
    page.evaluate("window.jupyterapp.commands.execute('notebook:clear-all-cell-outputs')")
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")


def _address(server, scratch):
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        for record in (scratch / "state").glob("jpserver-*.json"):
            if text := record.read_text(encoding="utf-8"):
                return json.loads(text)["url"]
        time.sleep(0.2)
    raise RuntimeError((scratch / "server.log").read_text(encoding="utf-8"))
