"""TSPLIB files, tours and tables."""

import gzip
import io

import numpy as np
import pytest
from fuzzing import fuzz

from explicit import InputError, LimitError, tsp

OPTIMA = {
    "a280": 2579,
    "att48": 10628,
    "bayg29": 1610,
    "bays29": 2020,
    "berlin52": 7542,
    "eil51": 426,
    "gr24": 1272,
    "kroC100": 20749,
    "pcb442": 50778,
    "pr1002": 259045,
    "pr2392": 378032,
    "ulysses22": 7013,
}
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
TRIANGLE = [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
TOUR = "TYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n"


def placed(metric="EUC_2D", *points):
    points = points or ("0 0", "3 0", "3 4")
    rows = "".join(f"{i} {point}\n" for i, point in enumerate(points, 1))
    return (
        f"NAME : sample\nTYPE : TSP\nDIMENSION : {len(points)}\nEDGE_WEIGHT_TYPE : {metric}\n"
        f"NODE_COORD_SECTION\n{rows}EOF\n"
    )


def listed(layout="UPPER_ROW", weights="1 2 3\n4 5\n6"):
    return (
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return tsp.read(io.BytesIO(data), **options)


@pytest.mark.parametrize("name", OPTIMA)
def test_optimal_tours_sum_to_the_published_optima(shared, name):
    problem = tsp.read(shared / f"data/tsplib/{name}.tsp")
    tour = tsp.read_tour(shared / f"data/tsplib/{name}.opt.tour", problem)
    assert problem.length(tour) == OPTIMA[name]


@pytest.mark.parametrize(
    ("metric", "there", "distance"),
    [
        ("EUC_2D", "2.5 0", 3),
        ("EUC_2D", "1 1", 1),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("CEIL_2D", "3 4", 5),
        ("MAN_2D", "1.25 -3.25", 5),
        ("MAN_3D", "1 2 -3", 6),
        ("MAX_2D", "1 -4.5", 5),
        ("MAX_3D", "1 2 -3", 3),
        ("ATT", "10 0", 4),
        ("ATT", "30 10", 10),
        ("GEO", "0 -1.30", 167),
    ],
)
def test_weight_types(metric, there, distance):
    origin = " ".join("0" for _ in there.split())
    assert read(placed(metric, origin, there)).distances.tolist() == [[0, distance], [distance, 0]]


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_matrix_formats(layout, weights):
    assert read(listed(layout, weights)).distances.tolist() == MATRIX


def test_an_asymmetric_matrix_is_read_row_by_row():
    text = listed("FULL_MATRIX", " ".join(map(str, range(16)))).replace("TSP", "ATSP")
    assert read(text).length([1, 2, 3, 4]) == 1 + 6 + 11 + 12


@pytest.mark.parametrize(
    "content",
    [
        placed().replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(placed().encode()),
        placed().replace(" : ", ":").replace(" ", "\t").removesuffix("EOF\n"),
        placed().replace("1 0 0\n2 3 0\n", "2 3e0 0\n\n  1 0.0 0\n"),
        "COMMENT : Grötschel\nCOMMENT : more\n".encode("cp1252") + placed().encode(),
        "x,y\n0,0\n3,0\n3,4\n",
        "name,x,y\n,0,0\n,3,0\n,3,4\n",
        "0 0\n3 0\n3 4\n",
        "1,0,0\n2,3,0\n3,3,4\n",
        "# x y\n0 0\n3 0\n3 4\n",
        "\ufeffStops;;\n;;\nY (km);Name;X (km)\n0,5;a;0\n0,5;b;3\n4,5;c;3\n",
        "x,y,z\n1,0,0\n1,3,0\n1,3,4\n",
        ",a,b,c\na,,3,5\nb,3,,4\nc,5,4,\n",
        ",7,8,9\n7,0,3,5\n8,3,0,4\n9,5,4,0\n",
        ",0,1,2\n0,,3,5\n1,3,,4\n2,5,4,\n",
        "0,3,5\n3,0,4\n5,4,0\n",
    ],
)
def test_ways_to_write_one_triangle(content):
    assert read(content).distances.tolist() == TRIANGLE


@pytest.mark.parametrize(("header", "cities"), [("", (0, 1, 2, 3)), ("a,b,c,d\n", tuple("abcd"))])
def test_a_table_of_distances(header, cities):
    problem = read(header + "\n".join(",".join(map(str, row)) for row in MATRIX))
    assert (problem.distances.tolist(), problem.cities) == (MATRIX, cities)


@pytest.mark.parametrize(("n", "diagonal"), [(3, 0), (9, 0), (4, 9999), (5, np.inf)])
def test_a_symmetric_matrix_saved_by_numpy_keeps_its_first_city(n, diagonal):
    distances = tsp.Problem.from_coordinates(np.random.default_rng(n).random((n, 2))).distances
    np.savetxt(file := io.BytesIO(), distances + np.diag([diagonal] * n))
    assert (read(file.getvalue()).distances == distances).all()


def test_latitude_and_longitude_give_kilometres():
    named = read("city,Longitude,Latitude\nPole,0,90\nQuito,-78,0\n")
    picked = read("laenge,breite\n0,90\n-78,0\n", columns="breite,laenge", metric="great-circle")
    assert named.cities == ("Pole", "Quito")
    assert named.distances[0, 1] == picked.distances[0, 1] == pytest.approx(10_007.56, abs=0.01)


def test_a_doubtful_decimal_mark_must_be_named():
    text = "x;y\n0;0\n1,500;2\n"
    with pytest.raises(InputError, match=r"line 3.*--decimal"):
        read(text)
    assert read(text, decimal=",").distances[0, 1] == 2.5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (placed().replace("3 3 4\nEOF\n", ""), "line 7: .* 2 cities.*cut short"),
        (placed().replace(" 4\nEOF\n", ""), "line 8: expected a city's number and 2"),
        (placed().replace(": 3", ": 2"), "line 8: .* 3 cities, but the header calls for 2"),
        (placed().replace("2 3 0", "1 3 0"), "line 7: city 1 comes twice"),
        (placed().replace("2 3 0", "7 3 0"), "line 7: city 7 is not one of 1 to 3"),
        (placed().replace("2 3 0", "2 nan 0"), 'line 7: "nan" is not a number'),
        (placed().replace("TSP", "CVRP"), "line 2: TYPE"),
        (placed("XRAY1"), "line 4: EDGE_WEIGHT_TYPE"),
        (placed().replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), "line 9: .* not supported"),
        (listed(weights="1 2 3\n4 5"), "line 7: .* 5 weights.*cut short"),
        (listed(weights="1 2 3\n4 -5\n6"), "line 7: the weight -5"),
        (listed("FULL_MATRIX", "0 1 2 3\n7 0 4 5\n2 4 0 6\n3 5 6 0"), "line 7: .*ATSP"),
        ("", "empty"),
        ("x,y\n0,0\n3\n", "line 3: the row has 1 cells"),
        ("x,y\n0,0\n3,n/a\n", 'line 3: "n/a" is not a number'),
        ("name,x,y\na,0,0\na,1,1\n", "line 3: .* line 2"),
        ("lat,lon\n0,0\n91,0\n", "line 3: the coordinate 91"),
        ("from,to,km\na,b,1\n", "line 1: .*--format edge-list"),
        ("0,1,2\n1,0,3\n2,3,0\n", "line 1: .*distances or coordinates"),
        (",3,5\n3,,4\n5,4,\n", "line 1: .*distances or the cities' numbers"),
        (",a,b,c\na,0,3,5\nb,3,0,4\n", 'line 3: the matrix ends, but the header has "c"'),
        (",a,b\nb,3,0\na,0,3\n", 'line 2: the row is for "b"'),
        ("1,5,5,5\n2,6,7,8\n3,1,2,9\n4,0,0,1\n", "line 1: .*does not show which columns"),
    ],
)
def test_errors_name_the_line(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", [placed("ATT", "10 20", "30 40"), listed(weights="1 2 3 4 5 66")])
def test_no_cut_passes_in_silence(text):
    for end in range(text.index("\nEOF")):
        with pytest.raises((InputError, UserWarning)):
            read(text[:end])


def test_a_huge_header_is_refused_at_once():
    with pytest.raises(LimitError, match=r"line 3: .*limit of 50,000"):
        read(placed().replace(": 3", f": {10**12}"))


def test_a_saved_tour_reads_back_in_the_labels(tmp_path):
    result = tsp.solve(tsp.Problem(MATRIX, cities="wxyz", name="two\nlines"), iterations=1)
    result.save(tmp_path / "best.tour")
    assert tsp.read_tour(tmp_path / "best.tour", result.problem) == result.tour
    with pytest.raises(InputError, match="4 cities, but the problem has 3"):
        tsp.read_tour(tmp_path / "best.tour", tsp.Problem(TRIANGLE))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2\n-1\nEOF\n", "", "line 5: .*cut short"),
        ("-1\nEOF\n", "", "line 6: .*then -1"),
        ("\n2\n", "\n3\n", "line 6: city 3 comes twice"),
        ("-1\n", "-1\n1 2 3 -1\n", "line 8: a second tour"),
    ],
)
def test_faulty_tours(old, new, message):
    with pytest.raises(InputError, match=message):
        tsp.read_tour(io.StringIO(TOUR.replace(old, new)))


@pytest.mark.parametrize(
    "sample",
    [
        placed("GEO"),
        listed().replace("EOF", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 1\n4 1 0\nEOF"),
        "name;lat;lon\na;1,5;2\nb;3;4\nc;5;6\n",
        "0 0\n3 0\n3 4\n",
        ",a,b,c\na,0,3,5\nb,3,0,inf\nc,5,4,0\n",
        "a,b,c,d\n0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n",
    ],
    ids=["coordinates", "weights", "places", "bare", "matrix", "headed"],
)
def test_damaged_problems(sample):
    def parse(data):
        problem = read(data)
        assert problem.distances.shape == (len(problem),) * 2
        assert (problem.distances >= 0).all() and not np.diag(problem.distances).any()

    fuzz(
        parse,
        sample,
        count=100,
        words=["EOF", "DIMENSION", "NODE_COORD_SECTION", "inf", "x", "y", "-1"],
    )


def test_damaged_tours():
    def parse(data):
        assert sorted(tsp.read_tour(io.BytesIO(data), problem)) == [0, 1, 2]

    problem = tsp.Problem(TRIANGLE)
    fuzz(parse, TOUR, words=["-1", "TOUR_SECTION", "0"])


def test_a_whole_matrix_may_stand_on_one_line():
    matrix = np.random.default_rng(0).integers(1000, 9999, (150, 150)) * (
        1 - np.eye(150, dtype=int)
    )
    header = (
        "TYPE: ATSP\nDIMENSION: 150\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    )
    content = header + "\n" * 100 + "EDGE_WEIGHT_SECTION\n" + " ".join(map(str, matrix.flat))
    assert (tsp.read(io.StringIO(content + "\n")).distances == matrix).all()
    with pytest.raises(InputError, match='line 106: "x" is not a number'):
        tsp.read(io.StringIO(content + " x\n"))
    with pytest.raises(InputError, match="line 106: the line has 100 numbers or more"):
        tsp.read(io.StringIO(content.replace("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION")))
