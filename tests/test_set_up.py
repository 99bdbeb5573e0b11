import tomllib

import yaml
from cases import ROOT


def test_conda_installs_what_pip_installs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    python = f"python{project['requires-python']}"
    assert environment["dependencies"] == [python, "pip", {"pip": ["-e .[test]"]}]
    assert "test" in project["optional-dependencies"]

    start = (ROOT / "start.py").read_text(encoding="utf-8")
    oldest = tuple(map(int, project["requires-python"].removeprefix(">=").split(".")))
    assert f"OLDEST_PYTHON = {oldest}" in start
    assert 'set_up(".[test]")' in start
