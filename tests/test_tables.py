"""Tables as people save them: each gives the clean file's instance, or a message."""

import csv
import io
import math
import warnings
import zipfile
from collections import Counter

import numpy as np
import openpyxl
import pytest
from cases import REFERENCE, distances
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import optimum

import mtsp_lib as mtsp
from mtsp_lib.files import reading

NAMES = ["Armazém", "Évora", "São Brás", "Faro", "Vila Real"]
POINTS = np.array([[0, 0], [1.5, -2], [30, 4.25], [7, 40], [-12.5, 9]])
PLACES = np.array([[38.7, -9.1], [38.57, -7.9], [37.15, -7.89], [37.02, -7.93], [41.3, -7.74]])
COSTS = np.round(distances(POINTS), 1)


def haversine(places):
    lat, lon = np.radians(places).T
    north, east = np.sin((lat[:, None] - lat) / 2), np.sin((lon[:, None] - lon) / 2)
    return (
        2 * 6371.009 * np.arcsin(np.sqrt(north**2 + np.cos(lat[:, None]) * np.cos(lat) * east**2))
    )


def matrix(keep, *, across=True, down=True, packed=False):
    cells = [[COSTS[i, j] if keep(i, j) else "" for j in range(5)] for i in range(5)]
    cells = [[cell for cell in row if cell != ""] for row in cells] if packed else cells
    rows = [[name] * down + row for name, row in zip(NAMES, cells, strict=True)]
    return ([""] * down + NAMES if across else None), rows, COSTS, NAMES if across or down else None


NAMED = [[name, *point] for name, point in zip(NAMES, POINTS, strict=True)]
ON_GLOBE = [[name, lon, lat] for name, (lat, lon) in zip(NAMES, PLACES, strict=True)]
# Each is a header, rows, the right costs and the right names.
SAMPLES = {
    "named points": (["name", "x", "y"], NAMED, distances(POINTS), NAMES),
    "names last": (
        ["Y (km)", "X_coord", "City"],
        [r[::-1] for r in NAMED],
        distances(POINTS),
        NAMES,
    ),
    "points": (["x", "y"], POINTS.tolist(), distances(POINTS), None),
    "bare points": (None, POINTS.tolist(), distances(POINTS), None),
    "bare named points": (None, NAMED, distances(POINTS), NAMES),
    "degrees": (["Cidade", "Longitude", "Lat."], ON_GLOBE, haversine(PLACES), NAMES),
    "matrix": matrix(lambda i, j: True),
    "blank diagonal": matrix(lambda i, j: i != j),
    "bare matrix": matrix(lambda i, j: True, across=False, down=False),
    "header only": matrix(lambda i, j: True, down=False),
    "labels only": matrix(lambda i, j: True, across=False),
    "lower": matrix(lambda i, j: i >= j),
    "upper": matrix(lambda i, j: i <= j),
    "strictly lower": matrix(lambda i, j: i > j),
    "strictly upper": matrix(lambda i, j: i < j),
    "labels only, strictly lower": matrix(lambda i, j: i > j, across=False),
    "bare lower": matrix(lambda i, j: i >= j, across=False, down=False),
    "bare strictly lower": matrix(lambda i, j: i > j, across=False, down=False),
    "bare packed upper": matrix(lambda i, j: i < j, across=False, down=False, packed=True),
}
HABITS = {
    "separator": [",", ";", "\t", "|", " ", "xlsx"],
    "decimal": [".", ","],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
    "newline": ["\n", "\r\n", "\r"],
    "case": [str, str.upper, str.lower],
    "title": [None, ["Entregas"], ["Deliveries for 12 May, north"]],
    "index": [None, 0, 1],
    "gaps": [False, True],
    "quoted": [False, True],
    "padded": [False, True],
}


def saved(sample, separator=",", decimal=".", encoding="utf-8", newline="\n", case=str, **habits):
    header, rows, _, _ = SAMPLES[sample]
    if (first := habits.get("index")) is not None:
        header, rows = header and ["", *header], [[first + k, *row] for k, row in enumerate(rows)]
    if header:
        rows = [[cell if cell in NAMES else case(cell) for cell in header], *rows]
    rows = [habits["title"], *rows] if habits.get("title") else rows
    if habits.get("gaps"):
        rows = [[], *rows[:2], ["", ""], *rows[2:], [], ["", "", ""]]
    if separator == "xlsx":
        book, content = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(
                [None] * habits.get("padded", 0) + [c if c != "" else None for c in row]
            )
        book.save(content)
        return content.getvalue()
    text, quoting = io.StringIO(), csv.QUOTE_ALL if habits.get("quoted") else csv.QUOTE_MINIMAL
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=newline)
    for row in rows:
        cells = [c if isinstance(c, str) else f"{c:g}".replace(".", decimal) for c in row]
        writer.writerow(cells + [""] * (8 - len(cells)) * habits.get("padded", 0))
    return text.getvalue().encode(encoding)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "cities"

    def load(content, *, quiet=True, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if quiet else "always")
            return mtsp.load(path, **options)

    return load


def assert_is(sample, instance, index=None):
    _, _, costs, names = SAMPLES[sample]
    assert instance.costs == pytest.approx(costs)
    assert list(instance.names) in (
        [names] if names else [list("01234"), [*"12345" * (index == 1)]]
    )


@pytest.mark.parametrize("sample", SAMPLES)
def test_one_habit_at_a_time_changes_nothing(read, sample):
    for habit, values in HABITS.items():
        for value in values:
            if (sample, value) == ("blank diagonal", " "):
                continue  # Spaces cannot show where a blank is.
            if habit != "index" or "bare" not in sample or "points" in sample or "matrix" in sample:
                assert_is(sample, read(saved(sample, **{habit: value})), value)


def test_habits_in_any_mix_are_never_misread(read):
    outcomes = Counter()

    @settings(max_examples=700)
    @given(
        st.sampled_from(list(SAMPLES)),
        st.fixed_dictionaries({habit: st.sampled_from(values) for habit, values in HABITS.items()}),
    )
    def check(sample, habits):
        if (
            habits["index"] is not None
            and "bare" in sample
            and ("lower" in sample or "upper" in sample)
        ):
            return  # An index beside a bare triangle is just a larger triangle.
        try:
            instance = read(saved(sample, **habits))
        except mtsp.MtspError:
            outcomes[
                sample, habits["separator"], habits["index"] is None, bool(habits["title"])
            ] += 1
        else:
            assert_is(sample, instance, habits["index"])

    check()
    assert outcomes.total() < 20, outcomes


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ("name x y\nNew York 0 0\nSan Luis Obispo 3 4", [0, 5]),
        ("# x y\n0 0\n# 9 9\n3 4", [0, 5]),
        ("#,x,y\n1,0,0\n2,3,4", [0, 5]),
        ("| name | x | y |\n|---|--:|---|\n| A | 0 | 0 |\n| B | 3 | 4 |", [0, 5]),
        ("3\n0 0\n3 4\n6 8", [0, 5, 10]),
        ("sep=;\nx;y\n0;0\n3;4", [0, 5]),
        ("   x  y\n0  0  0\n1  3  4", [0, 5]),
        ("name\tx\ty\nA\t\t0\t0\nLonger\t3\t4", [0, 5]),
        ("Stop 1,0,0\nStop 2,3,4\nStop 3,6,8", [0, 5, 10]),
        ("x, y\n0, 0\n−3, 4e0\nx, y\n+6., .8e1", [0, 5, 10]),
        ("x;y\n0;0\n1.234,5;0\n2 000;0", [0, 1234.5, 2000]),
        ('x,y\n0,0\n"1,234.5",0\n1\'000,0', [0, 1234.5, 1000]),
        ("x,y\n0,0\n1.414,0", [0, 1.414]),
        ("lat;lon\n0;0\n0;1,000", [0, 111.195]),
        ("lat,lon\n0°N,1° W\n0°,1 E", [0, 222.39]),
        (",0,1,2\n0,0,4,5\n1,4,0,6\n2,5,6,0", [0, 4, 5]),
        ("0,1,2\n0,4,5\n4,0,6\n5,6,0", [0, 4, 5]),
        ("km,C,A,B\nA,5,0,4\nB,6,4,0\nC,0,5,6", [0, 4, 5]),
        (",X,Y,Z\nX,-,4,5\nY,4,-,6\nZ,5,6,-", [0, 4, 5]),
        (",A,B,C\nA,9999,4,5\nB,4,9999,6\nC,5,6,9999", [0, 4, 5]),
        (",A,B,C\nA,0,4,5\nB,0,0,6\nC,0,0,0", [0, 4, 5]),
        (",A,B\nB,4\nC,5,6", [0, 4, 5]),
        (",B,C\nA,4,5\nB,,6", [0, 4, 5]),
        (",LIS,OPO,FAO\nLisboa,0,4,5\nPorto,4,0,6\nFaro,5,6,0", [0, 4, 5]),
        ("0 0\n3 0\n3 4\n0 4", [0, 3, 5, 4]),
        ("x,y\n5,5\n5,5\n5,5\n5,5", [0, 0, 0, 0]),
    ],
)
def test_other_ways_to_write_a_table(read, text, first_row):
    assert read(text).costs[0] == pytest.approx(first_row, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message", "options", "distance"),
    [
        ("x;y\n0;0\n1,234;0", 'decimal=","', {"decimal": ","}, 1.234),
        ("x;y\n0;0\n1,234;0", 'decimal="."', {"decimal": "."}, 1234),
        ("x;y\n0;0\n1.234;0", 'decimal=","', {"decimal": ","}, 1234),
        ("x\ty\n700\t0\n4.810\t0", 'decimal=","', {"decimal": ","}, 4110),
        ("0 5\n5 0", 'kind="matrix"', {"kind": "matrix"}, 5),
        ("0 5\n5 0", 'kind="xy"', {"kind": "xy"}, math.sqrt(50)),
        ("x,y,lat,lon\n0,0,0,0\n3,4,0,1", 'kind="xy"', {"kind": "xy"}, 5),
        ("a,b\n0,0\n3,4\n1,1", "columns=", {"columns": ("a", "b")}, 5),
        ("a,b\n0,0\n0,1\n1,1", 'kind="latlon"', {"kind": "latlon"}, 111.195),
        ("7,0,0\n7,3,4\n9,1,1\n8,2,2", "columns=", {"columns": (2, 3)}, 5),
        ("lat,lon\n100,0\n103,4", 'kind="xy"', {"kind": "xy"}, 5),
        ("Week,12\nA,0,0\nB,3,4", "Row 1, column 3, is empty", {"skip_rows": 1}, 5),
        (",A,B\nA,0,4\nB,6,0", "A to B costs 4.*symmetrise=", {"symmetrise": True}, 5),
        (",A,B\nA,0,4\nB,6,0", "symmetrise=", {"symmetrise": "max"}, 6),
        (",A,B\nA,0,4\nB,6,0", "symmetrise=", {"symmetrise": "min"}, 4),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(
    read, text, message, options, distance
):
    with pytest.raises(mtsp.MtspError, match=message):
        read(text)
    assert read(text, **options).costs[0, 1] == pytest.approx(distance, rel=1e-5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("name,x,y\n\nA,0,0\nB,,4\nC,3,4", r"Row 4, column 2 \(x\), is empty"),
        ("A,,4\nB,0,0\nC,3,4\nD,1,1", "Row 1, column 2, is empty"),
        ("name,x,y\nA,0,0\nB,3,4\nTotal", r"Row 4, column 2 \(x\), is empty"),
        ("x,y\n0,0\n3 km,4", "holds '3 km'"),
        ("x,y\n0,0\nnan,4", "holds 'nan'"),
        ("x,y\n0,0\n1e999,4", "too large"),
        ("name,x,y\nA,0,0\nB,1,5,2", "Row 3 has more numbers"),
        ("x;y\n1,5;0\n2.5;0", "mix decimal marks"),
        ('name,x,y\nA,0,0\n"B,1,1\nC,2,2\nD",3,3', "quotation mark"),
        (",A,B,C\nA,0,1,2\nB,1,0,\nC,2,3,0", r"Row 3, column 4 \(C\), is empty"),
        (",A,B,C\nA,0,1,2\nB,1,0,3,5\nC,2,3,0", "Row 3 has more than 3"),
        (",A,B,C,D\nA,0,1,2,3\nB,1,0,3,4\nC,2,3,0,5", "'D' has a column but no row"),
        (",A,B\nA,0,1\nB,1,0\nTotal,1,1", "'Total' has a row but no column"),
        ("name,x,y\nA,1,2\nB,3,4\nTOTAL,4,6", "Row 4, 'TOTAL', looks like a sum"),
        ("from,to,km\nA,B,1\nA,C,2\nB,C,3", "no distance matrix"),
        ("1 2 10\n1 3 15\n1 4 20\n2 3 35", "a list of edges is not read"),
        ("name x y\nStore 1 10 20\nStore 2 30 40", "quotation marks round any name"),
        ("City,Lat,NS,Lon,EW\nA,51.5,N,0.13,W\nB,48.86,N,2.35,E", "minus sign for south and west"),
        ("x,y\n0,0", "no city to visit"),
        (" \n,,\n", "nothing in it"),
        ("only words", "No numbers"),
        (b"\xd0\xcf\x11\xe0....", "old xls"),
        (b"PK\x03\x04....", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + b"x" * 50, "not text"),
        ("x,y\n" + "1,2\n" * 5001, "limit is 5000"),
        ("x,y\n" + "1,2\n" * 200_000, "limit is 5000"),
        ("1," * 600_000, "limit is 5000"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_a_faulty_table_gets_one_clear_error(read, content, message):
    with pytest.raises(mtsp.MtspError, match=f"^cities: .*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y,demand\n0,0,0\n3,4,7", "Left out: demand"),
        ("X,Y,Name\n-9.14,38.72,Lisbon\n-8.61,41.15,Porto", 'kind="latlon"'),
        ("name,x,y\nA,0,0\n# 2 Shop,3,4\nB,6,8", "'# 2 Shop,3,4' was taken for a comment"),
        ("name,x,y\nA,0,0\nA,3,4", "Several rows are named 'A'"),
        ("x,y,z\n0,0,0\n3,4,7", "Left out: z"),
        ("38.72 -9.14\n41.15 -8.61\n37.02 -7.93", 'kind="latlon"'),
        ("Lisboa,,\nPorto,0,0\nFaro,3,4\nBeja,1,1", "'Lisboa', was taken for a title"),
        ("name,x,y\nŁódź,0,0\nB,3,4".encode("cp1250"), "not UTF-8.*encoding="),
        ("name,x,y\nÉvora,0,0\nSão,3,4\n".encode() + b"B\xe9,1,1", "Some bytes are not UTF-8"),
    ],
)
def test_what_is_left_out_or_guessed_gives_a_warning(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.warns(UserWarning, match=message):
        mtsp.load(tmp_path / "t.csv")


def test_picked_columns_still_warn_of_the_numbers_left_out(tmp_path):
    (tmp_path / "t.csv").write_text("A,38,72,-9,14\nB,41,15,-8,61", encoding="utf-8")
    with pytest.warns(UserWarning, match="Left out: column 4, column 5"):
        mtsp.load(tmp_path / "t.csv", columns=(2, 3))


def test_the_depot_and_the_encoding_can_be_chosen(read):
    content = "name,x,y\nA,0,0\nŁódź,3,4\nA,1,1".encode("cp1250")
    assert read(content, encoding="cp1250", depot="łódź").names == ("Łódź", "A", "A")
    with pytest.raises(mtsp.MtspError, match="2 cities are labelled 'A'"):
        read(content, depot="A")
    with pytest.raises(mtsp.MtspError, match="no encoding 'klingon'"):
        read(content, encoding="klingon")


def test_a_workbook_with_several_sheets_asks_which(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, far in (("Monday", 3), ("Tuesday", 1.234)):
        sheet = book.create_sheet(title)
        for row in (("x", "y"), (0, 0), (far, 0)):
            sheet.append(row)
    book.save(content)
    with pytest.raises(mtsp.MtspError, match=r"'Monday', 'Tuesday'.*sheet="):
        read(content.getvalue())
    assert read(content.getvalue(), sheet="Tuesday").costs[0, 1] == 1.234
    book["Monday"].delete_rows(2)  # What is left is only a note.
    book.save(content := io.BytesIO())
    assert read(content.getvalue()).costs[0, 1] == 1.234


def test_a_file_past_the_limit_is_refused_unread(tmp_path, read, monkeypatch):
    monkeypatch.setattr(reading, "MAX_FILE_BYTES", 10**6)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", " " * 2 * 10**6)
    with pytest.raises(mtsp.MtspError, match="holds 2 MB, and the limit is 1 MB"):
        read(packed.getvalue())
    monkeypatch.setattr("pathlib.Path.read_bytes", lambda _: pytest.fail("It was read."))
    with pytest.raises(mtsp.MtspError, match="holds 3 MB"):
        read(" " * 3 * 10**6)


INTACT = [saved(sample, separator) for sample in SAMPLES for separator in (",", " ")] + [
    saved("matrix", "xlsx"),
    saved("degrees", ";", ",", "utf-16"),
    b'{"names": ["a", "b"], "points": [[0, 0], [3, 4]], "costs": [[0, 1], [1, 0]], "version": 1}',
    b'COMMENT: node 1 is "a"\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\n'
    b"NODE_COORD_SECTION\n1 0 0\n2 3 4",
    b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    b"EDGE_WEIGHT_SECTION\n1 2 3\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 2\nDEPOT_SECTION\n2\n-1",
]
SPLINTERS = [
    b"",
    b"\n",
    b",",
    b";",
    b" ",
    b"\t",
    b'"',
    b"-",
    b"0",
    b"1e308",
    b"nan",
    b"x",
    b"[",
    b"\xff",
]


@settings(max_examples=1200)
@given(st.sampled_from(INTACT[-5:]) | st.sampled_from(INTACT), st.randoms(use_true_random=True))
def test_a_damaged_file_gives_an_error_or_a_valid_instance(read, content, random):
    for _ in range(random.randint(1, 4)):
        start = random.randint(0, len(content))
        splinter = random.choice([*SPLINTERS, random.randbytes(2), content[start // 2 : start]])
        content = (
            content[:start] + splinter + content[start + random.choice([0, 1, 1, 4, 30, 999]) :]
        )
    options = random.choice(
        [{}] * 4 + [{"kind": k} for k in ("xy", "latlon", "matrix")] + [{"columns": (1, 3)}]
    )
    try:
        instance = read(content, **options)
    except mtsp.MtspError as error:
        assert "\n" not in str(error)  # noqa: PT017
    else:
        assert instance.n == len(instance.names) >= 2
        assert np.isfinite(instance.costs).all()
        assert (instance.costs == instance.costs.T).all()


INPUTS = REFERENCE / "inputs"
NAMED_IN_MESSAGE = {
    "unit_square.tsp": "every distance zero",
    "short.tsp": "5 cities expected.* 3 found",
    "huge.tsp": "limit is 5000",
    "road.csv": "A to B.*symmetrise",
    "gap.csv": r"Row 3, column 2 \(x\)",
}


@pytest.mark.skipif(not INPUTS.is_dir(), reason="the sample files are not in ../shared/inputs")
def test_the_reference_inputs():
    with (INPUTS / "expected.csv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    assert rows
    for row in rows:
        path, message = INPUTS / row["file"], NAMED_IN_MESSAGE.get(row["file"])
        if row["optimum"] == "error":
            with pytest.raises(mtsp.MtspError, match=message):
                mtsp.load(path)
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            costs = mtsp.load(path).costs
        assert optimum(costs, int(row["m"])) == pytest.approx(int(row["optimum"]), rel=1e-4), row
        assert not message or message in str(caught[0].message)
