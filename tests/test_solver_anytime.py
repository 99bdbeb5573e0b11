"""Time limits, interrupts, progress, and solving before the kernels are compiled."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from types import SimpleNamespace

import pytest
from cases import make_costs
from oracles import checked_cost

import mtsp_lib as mtsp
from mtsp_lib.solver import compiling, watch
from mtsp_lib.thesis import integer_programme

pytestmark = pytest.mark.usefixtures("compiled")
COSTS = make_costs("whole", 50, 32)
INSTANCE = mtsp.Instance(COSTS)


@pytest.fixture
def ticking(monkeypatch):
    """Make each look at the clock take a second, so that a limit falls at a known step."""
    monkeypatch.setattr(watch, "time", SimpleNamespace(perf_counter=count().__next__))


@pytest.fixture
def uncompiled(monkeypatch):
    monkeypatch.setattr(compiling, "_compiled", {})
    monkeypatch.setattr(compiling, "speed_up", lambda patience: None)


@pytest.fixture(scope="module")
def least():
    return integer_programme(INSTANCE, 3).cost


@pytest.mark.usefixtures("ticking")
def test_a_stop_at_any_step_leaves_routes_and_a_valid_bound(least):
    whole, bounds = mtsp.solve(INSTANCE, 3, progress=False), set()
    assert whole.nodes > 1
    for limit in range(0, int(whole.seconds), int(whole.seconds) // 60):
        result = mtsp.solve(INSTANCE, 3, limit, progress=False)
        assert result.bound <= least <= result.cost == checked_cost(COSTS, 3, result.routes)
        assert result.optimal == (result.bound == result.cost) == (result.stopped_by == "proof")
        assert result.seconds <= limit + 10
        bounds.add(result.bound)
    assert len(bounds) > 3


@pytest.mark.usefixtures("ticking", "uncompiled")
@pytest.mark.parametrize("limit", [60, 700, 2500])
def test_a_limit_reaches_inside_uncompiled_kernels(limit, least):
    result = mtsp.solve(INSTANCE, 3, limit, progress=False)
    assert result.stopped_by == "time limit"
    assert result.seconds <= limit + 10
    assert result.bound <= least <= result.cost == checked_cost(COSTS, 3, result.routes)


@pytest.mark.usefixtures("ticking")
def test_an_interrupt_returns_the_best_so_far(least):
    def interrupt(progress):
        if progress.nodes:
            signal.raise_signal(signal.SIGINT)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = mtsp.solve(INSTANCE, 3, progress=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)
    assert (result.optimal, result.stopped_by) == (False, "interrupt")
    assert result.bound <= least <= result.cost == checked_cost(COSTS, 3, result.routes)


@pytest.mark.usefixtures("ticking")
def test_progress_only_ever_narrows_the_gap(least):
    reports = []
    mtsp.solve(INSTANCE, 3, progress=reports.append)
    costs, bounds = [report.cost for report in reports], [report.bound for report in reports]
    assert costs == sorted(costs, reverse=True)
    assert bounds == sorted(bounds)
    assert bounds[0] < bounds[-1] <= least <= costs[-1] < costs[0]


@pytest.mark.usefixtures("ticking")
def test_a_long_solve_shows_a_bar_unless_told_not_to(capsys):
    mtsp.solve(INSTANCE, 3, progress=False)
    assert capsys.readouterr() == ("", "")
    mtsp.solve(INSTANCE, 3)
    printed = capsys.readouterr()
    assert "bound" in printed.err
    assert not printed.out


def test_solves_may_run_side_by_side_in_threads(least):
    with ThreadPoolExecutor(3) as pool:
        results = set(pool.map(lambda _: mtsp.solve(INSTANCE, 3, progress=False), range(3)))
    assert [result.cost for result in results] == [least]


@pytest.mark.parametrize(("kind", "n", "m"), [("whole", 50, 3), ("real", 40, 6), ("ties", 20, 1)])
def test_compiled_and_plain_kernels_give_the_same_search(kind, n, m, request):
    instance = mtsp.Instance(make_costs(kind, n, 32))
    fast = mtsp.solve(instance, m, progress=False)
    request.getfixturevalue("uncompiled")
    assert mtsp.solve(instance, m, progress=False) == fast


def test_a_small_solve_never_loads_numba():
    script = (
        "import sys, mtsp_lib as mtsp, mtsp_lib.solver.watch as watch;"
        "watch.SECONDS_BETWEEN_REPORTS = 1e9; mtsp.solve(mtsp.random_instance(9), 2);"
        "print({'numba', 'matplotlib', 'ipywidgets'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_an_empty_cache_starts_one_compiler_and_the_solve_goes_on(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(compiling, "_compiled", {})
    monkeypatch.setattr(compiling, "_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(subprocess, "Popen", lambda *command, **_: started.append(command))
    for _ in range(2):  # As in two processes.
        monkeypatch.setattr(compiling, "_builders", [])
        assert not compiling.compile_in_background()
    assert mtsp.solve(mtsp.random_instance(12), 2, progress=False).optimal
    assert len(started) == 1


def test_a_cache_that_cannot_be_written_gives_a_warning(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(compiling, "_builders", [])
    monkeypatch.setattr(compiling, "_cache_folder", lambda: tmp_path / "file" / "cache")
    with pytest.warns(UserWarning, match="run uncompiled.*cannot be written"):
        compiling.compile_in_background()


def test_the_compiling_process_loads_the_copy_that_started_it(tmp_path):
    (tmp_path / "mtsp_lib").mkdir()
    source = "class solver:\n    compile_kernels = lambda: print('this copy')"
    (tmp_path / "mtsp_lib" / "__init__.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-P", "-c", compiling.BUILD, tmp_path]
    assert subprocess.check_output(command, text=True).strip() == "this copy"
