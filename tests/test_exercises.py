import re

import pytest
from chapters import CHAPTERS, cells, solutions

from mtsp_lib import MtspError
from mtsp_lib.exercises import check

EXERCISES = {
    number: (path, *sources) for path in CHAPTERS for number, sources in solutions(path).items()
}

# Plausible mistakes, each as a change to the printed solution.
MISTAKES = [
    ("2.1", "15", "16"),
    ("2.1", "15", "11"),
    ("2.2", "[0, *route, 0]", "[0, *route]"),
    ("2.2", "pairwise([0, *route, 0])", "{tuple(sorted(p)) for p in pairwise([0, *route, 0])}"),
    ("2.3", "i in reached or j in reached", "i in reached"),
    ("2.3", "for _ in range(n)", "for _ in range(1)"),
    ("2.4", "stop >= n", "stop > n"),
    ("2.4", "routes.append([])", "routes.append([stop])"),
    ("3.1", "25", "26"),
    ("3.2", "14", "11"),
    ("3.2", "14", "17"),
    ("3.2", "14", "-14"),
    ("3.3", "costs[0, 1:]", "costs[0]"),
    ("3.3", "range(1, j)", "range(j)"),
    ("3.4", "[1:]", ""),
    ("3.4", "[1:]", "[1:][-2:]"),
    ("4.1", "5", "6"),
    ("4.2", "% 2 == 1", "== 1"),
    ("4.2", "for city in pair", "for city in pair[1:]"),
    ("4.3", "for partner in rest", "for partner in [min(rest, key=lambda c: costs[first, c])]"),
    ("4.4", "{walk[at] for at in by_depot}", "set()"),
    ("4.4", "at in by_depot or city not in visited", "at in by_depot"),
    ("5.1", "2.5", "3.5"),
    ("5.1", "2.5", "2"),
    ("5.2", "slopes[0] = 0", "pass"),
    ("5.2", "in edges", "in set(edges)"),
    ("5.2", "return slopes", "return [-slope for slope in slopes]"),
    ("5.3", " + 2 * pi.sum()", ""),
    ("5.3", "modified[0, 1:]", "costs[0, 1:]"),
    ("5.3", "modified[0, 1:]", "modified[0]"),
    ("5.4", "8 * 0.92**k", "1"),
    ("5.4", "8 * 0.92**k", "1 / (k + 1)"),
    ("5.4", "8 * 0.92**k", "-8 * 0.92**k"),
    ("6.1", "2", "3"),
    ("6.2", "range(1, n)", "range(n)"),
    ("6.2", " and pair not in fixed", ""),
    ("6.2", "for i in range(j)", "for i in range(1, j)"),
    ("6.3", " - costs[dropped]", ""),
    ("6.3", "{i, j} != set(dropped)", "len({i, j} & set(dropped)) == 1"),
    ("6.4", "-choice.p(edge)", "choice.p(edge)"),
    ("6.4", "choice.excess(edge), ", "0, 0 * "),
    ("7.1", "2.5", "0.5"),
    ("7.2", "(optimum - lower) / optimum", "(optimum - lower) / lower"),
    ("7.2", "100 * (upper", "(upper"),
    ("7.3", "sum(count for _, count in known)", "sum(counts)"),
    ("7.3", "(mean, count) for", "(mean, 1) for"),
    ("7.4", "gains.std(ddof=1)", "a.std(ddof=1)"),
    ("7.4", "2 * gains.std(ddof=1)", "0"),
    ("7.4", "gains.mean()", "abs(gains.mean())"),
    ("8.1", "3", "4"),
    ("8.2", "for route in routes", "for route in [max(routes, key=len)]"),
    ("8.2", "[0, *route, 0]", "[0, *route]"),
    ("8.3", "m - 1", "m"),
    ("8.3", "sorted", "list"),
    ("8.4", "len(teeth) // 2", "len(teeth) / 2"),
    ("8.4", "len(handle)", "3"),
]


def verdict(number, code):
    path, starter, _ = EXERCISES[number]
    scope = {}
    exec(next(cell.source for cell in cells(path) if cell.cell_type == "code"), scope)
    exec(code, scope)
    return eval(starter.splitlines()[-1], scope)


@pytest.mark.parametrize("number", EXERCISES)
def test_the_starter_is_quiet_and_the_solution_is_right(number):
    _, starter, solution = EXERCISES[number]
    assert repr(verdict(number, starter)) == "Not attempted yet."
    assert verdict(number, solution).status == "right"
    assert number in {mistake[0] for mistake in MISTAKES}


@pytest.mark.parametrize(("number", "old", "new"), MISTAKES)
def test_a_plausible_mistake_is_rejected(number, old, new):
    solution = EXERCISES[number][2]
    assert old in solution
    found = verdict(number, solution.replace(old, new))
    assert found.status == "wrong"
    if "def " in solution:
        assert "Expected" in found.message
        assert found.picture.startswith(b"\x89PNG")


def test_the_greedy_matching_fails_on_four_cities():
    def greedy(costs, cities):
        if not cities:
            return 0
        cost, *pair = min((costs[i, j], i, j) for i in cities for j in cities if i < j)
        return cost + greedy(costs, [city for city in cities if city not in pair])

    assert "cities = [1, 2, 3, 4]\n" in check("4.3", greedy).message


@pytest.mark.parametrize("number", EXERCISES)
@pytest.mark.parametrize("junk", [None, "<b>", [[1], 2], float("nan"), True])
def test_junk_gets_a_verdict_and_no_traceback(number, junk):
    assert check(number, junk).status == "wrong"
    found = check(number, lambda *_: junk)
    assert found.status == "wrong"
    assert "<b>" not in found._repr_html_()


def test_a_crash_is_reported_with_its_line():
    message = check("2.2", lambda costs, routes: routes[99]).message
    assert re.search(r"failed on line \d+: IndexError", message)


def test_a_function_that_spoils_its_arguments_spoils_nothing_else():
    def spoiler(costs, routes):
        costs[:] = 0
        return 0

    assert check("2.2", spoiler).message == check("2.2", lambda *_: 0).message


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(MtspError, match=r"'2\.1', '2\.2'"):
        check("9.9", 1)
