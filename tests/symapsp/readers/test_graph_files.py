"""The files that users bring give their known answers through every door."""

import io
import json

import pytest
from command_line import facts, run

import explicit
import symapsp as sa
from explicit._base.formats import FORMATS

FIGURES = ("connected_pairs", "diameter", "total")


@pytest.fixture
def cases(shared):
    rows = json.loads((shared / "inputs/expected.json").read_text())
    assert len(rows) >= 18
    return [(shared / row["graph"], "matrix" if row.get("may_ask") else None, row) for row in rows]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("read", "solve"), [(explicit.read, explicit.apsp), (sa.load, sa.apsp)])
def test_both_engines_read_every_input(cases, read, solve):
    for path, format, known in cases:
        if format:
            with pytest.raises(explicit.InputError, match="--format matrix"):
                read(path)
        graph = read(path, format=format)
        result = solve(graph)
        found = {"nodes": graph.number_of_nodes(), "edges": graph.number_of_edges()}
        found |= {name: getattr(result, name)() for name in FIGURES}
        assert found == {name: known[name] for name in found}, path
        assert not (known.get("undirected") and graph.directed)


@pytest.mark.parametrize("engine", ["explicit", "symbolic"])
def test_the_command_reads_every_input(cases, engine):
    for path, format, known in cases:
        found = facts("solve", path, "--engine", engine, *(["--format", format] if format else []))
        for name in ("nodes", "edges", *FIGURES):
            assert found[name] == known[name], (path, name)


def test_a_tour_problem_is_sent_to_its_command(shared):
    for name in ("berlin52.tsp", "br17.atsp"):
        status, _, err = run("solve", shared / "data/tsplib" / name)
        assert status == 2 and "symapsp tsp" in err


def test_the_table_is_what_the_command_lists():
    assert [row["name"] for row in facts("list", "formats")["formats"]] == list(FORMATS)
    suffixes = [suffix for format in FORMATS.values() for suffix in format.suffixes]
    assert len(set(suffixes)) == len(suffixes)
    assert all(callable(format.load()) for format in FORMATS.values())


@pytest.mark.parametrize("shape", ["{} = 1", "[{}]", "[[{}]]", "x = {{ y = 1, {} = 1 }}"])
@pytest.mark.parametrize("dot", ["a.", '"a.b" . ', "'a'."])
def test_a_long_dotted_key_never_reaches_the_parser(monkeypatch, shape, dot):
    monkeypatch.delattr("tomllib.loads")
    with pytest.raises(sa.LimitError, match=r"line 2 .* dotted parts"):
        sa.load(io.StringIO("\n" + shape.format(dot * 30_000 + "a")), format="model")


@pytest.mark.parametrize("read", [sa.load, explicit.tsp.read])
@pytest.mark.parametrize("cell", ["1,", "ab;", '"a",', "a\t", "1 "])
def test_one_long_line_meets_the_limit_on_cells(read, cell):
    with pytest.raises(sa.LimitError, match=r"line 1: .*cells"):
        read(io.StringIO(cell * 200_000))
