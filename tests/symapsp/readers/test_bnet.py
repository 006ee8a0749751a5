import gzip
import io

import pytest
from fuzzing import fuzz

import symapsp as sa
from symapsp._readers.bnet import read_bnet

SAMPLE = b"# a comment\n\ntargets, factors\na, !(b & C) | 0  # more\nb, a & (1 | !b)\nC, input\n"


def read(data):
    return read_bnet(io.BytesIO(data))


def test_spellings_of_one_network():
    netlist = read(SAMPLE)
    assert [latch.name for latch in netlist.latches] == ["a", "b", "C", "input"]
    for data in (
        gzip.compress(SAMPLE),
        SAMPLE.replace(b"targets, factors\n", b""),
        SAMPLE.replace(b"targets, factors", b"Targets,Functions"),
        SAMPLE.replace(b"&", b"&&").replace(b"| 0", b"|| FALSE").replace(b"(1", b"(true"),
        SAMPLE.decode().replace("\n", "\r\n").encode("utf-16"),
    ):
        assert read(data) == netlist


def test_brackets_10_000_deep_on_a_long_line():
    depth, (a, b) = 10_000, (letter * 60 for letter in "ab")
    rule = "(" * depth + a + f" | {a} & !{b})" * depth
    assert len(rule) > 1_250_000
    graph = sa.load(io.StringIO(f"{b}, {'!(' * depth}{rule}{')' * depth}"), format="bnet")
    assert set(graph.deadlocks()) == {(0, 0), (1, 1)}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("b", "a name, a comma and a rule"),
        ("b = a", "a name, a comma and a rule"),
        ("1, a", "a name, a comma and a rule"),
        ("a, 1", "already has a rule, on line 1"),
        ("b,", "lacks an operand"),
        ("b, a &", "lacks an operand"),
        ("b, (a", "lacks a closing bracket"),
        ("b, a)", "expected & or |"),
        ("b, a b", 'at "b"'),
        ("b, a AND b", "only names"),
        ("b, a ^ b", "only names"),
        ("b, a[-2]", "only names"),
        ("b, maj(a, b, c)", "only names"),
        ("b, 2", "expected a name"),
        ("b, a & ()", "expected a name"),
        ("b, a, 0.4", "Probabilistic"),
    ],
)
def test_a_faulty_line(line, message):
    with pytest.raises(sa.InputError, match="line 2") as caught:
        read(f"a, a\n{line}\n".encode())
    assert message in str(caught.value)


def test_no_rule():
    with pytest.raises(sa.InputError, match="no rule"):
        read(b"targets, factors\n")


def test_fuzz():
    fuzz(lambda data: sa.load(io.BytesIO(data), format="bnet").deadlocks(), SAMPLE)
