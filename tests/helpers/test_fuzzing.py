"""The fuzzer must itself catch each kind of fault."""

import sys

import pytest
from fuzzing import fuzz, mutants

from explicit import InputError

SAMPLE = b"1 2 3\n4 5 6\n"


def refuse(message):
    raise InputError(message)


def test_mutants_are_seeded_and_varied():
    first = list(mutants(SAMPLE, 100))
    assert first == list(mutants(SAMPLE, 100)) != list(mutants(SAMPLE, 100, seed=1))
    assert len(set(first)) > 80


@pytest.mark.parametrize(
    ("fault", "report"),
    [
        (lambda: [][0], "IndexError"),
        (lambda: refuse("\x1b[2J"), "control characters"),
        (lambda: refuse("x" * 5000), "5000 characters"),
        (lambda: sum(range(10**12)), "cap on time"),
        pytest.param(
            lambda: bytes(2**30),
            "MemoryError",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps memory"),
        ),
    ],
)
def test_a_faulty_parser_is_caught(fault, report):
    with pytest.raises(pytest.fail.Exception, match=report):
        fuzz(lambda data: data == SAMPLE or fault(), SAMPLE, seconds=0.2, megabytes=100)
