"""Set up a private environment in .venv, then open the workbook or run its tests.

python start.py [JUPYTERLAB OPTIONS]
python start.py test [PYTEST OPTIONS]
"""

from __future__ import annotations  # So that an old Python gets as far as the version check.

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
COMPILE = "from mtsp_lib.solver import compiling; compiling.compile_in_background()"


def set_up(requirement: str) -> None:
    """Create the environment and install into it, unless that was done for these very sources."""
    receipt = ENVIRONMENT / ("installed" + requirement.replace(".", "-", 1))
    wanted = f"{ROOT}\n" + (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    if PYTHON.exists() and receipt.exists() and receipt.read_text(encoding="utf-8") == wanted:
        return
    print("Installing into .venv. The first time takes a few minutes.", flush=True)
    has_pip = shutil.which("pip", path=str(PYTHON.parent)) and PYTHON.exists()
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT]):
        sys.exit("Python could not create .venv. On Debian or Ubuntu, install python3-venv first.")
    install = ["install", "--quiet", "--disable-pip-version-check", "--editable", requirement]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT):
        sys.exit("The installation failed (see above). Check the network, and run this again.")
    receipt.write_text(wanted, encoding="utf-8")


def main(arguments: list[str]) -> int:
    """Run the command line, and return its exit status."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("The workbook needs Python 3.11 or later: run this with a newer Python.")
    if arguments[:1] == ["test"]:
        set_up(".[test]")
        command = ["pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:]]
    else:
        set_up(".")
        subprocess.call([PYTHON, "-c", COMPILE], cwd=ROOT)
        # JupyterLab refuses to run as root unless told to, and in containers everyone is root.
        as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        first_page = "--LabApp.default_url=/lab/tree/notebooks/01_introduction.ipynb"
        command = ["jupyterlab", first_page, *as_root, *arguments]
    child = subprocess.Popen([PYTHON, "-m", *command], cwd=ROOT)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the child, which decides.
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
