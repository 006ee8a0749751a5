"""Whatever call a release accepted is still accepted. helpers/interface.py wrote the sample."""

import json
from pathlib import Path

import pytest
from interface import describe

SAMPLE = Path(__file__).parent / "samples" / "interface-0.1.0.json"
RELEASED = json.loads(SAMPLE.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def today():
    return describe()


def parsed(parameters):
    """The parameters by position, those by keyword, those without a default, and the stars."""
    places, keywords, required, stars, named_only = [], set(), set(), set(), False
    for word in parameters.split():
        if word == "/":
            keywords.clear()
        elif word[0] == "*":
            named_only = True
            stars |= {word.count("*")} if word != "*" else set()
        else:
            name = word.rstrip("=")
            keywords.add(name)
            places += [] if named_only else [name]
            required |= set() if word.endswith("=") else {name}
    return places, keywords, required, stars


def still_accepts(old, new):
    if old is None or new is None:
        return old is None
    places, keywords, required, stars = parsed(old)
    new_places, new_keywords, new_required, new_stars = parsed(new)
    in_place = new_places == places if 1 in stars else new_places[: len(places)] == places
    return in_place and keywords <= new_keywords and new_required <= required and stars <= new_stars


def test_every_name_is_still_there(today):
    assert sorted(RELEASED["names"].keys() - today["names"].keys()) == []


def test_every_parameter_is_still_accepted(today):
    broken = {
        name: (old, today["names"][name])
        for name, old in RELEASED["names"].items()
        if name in today["names"] and not still_accepts(old, today["names"][name])
    }
    assert broken == {}


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_every_argument_and_flag_is_still_accepted(command, today):
    old, new = RELEASED["commands"][command], today["commands"][command]
    assert set(old["flags"].split()) <= set(new["flags"].split())
    assert still_accepts(old["arguments"], new["arguments"])


def test_a_star_import_hides_no_builtin():
    names = {}
    exec("from symapsp import *", names)
    assert "apsp" in names and not {"min", "max"} & names.keys()


@pytest.mark.parametrize(
    ("old", "new", "accepted"),
    [
        ("a b= * c=", "a= b= c= d= * e=", True),
        ("a /", "a", True),
        ("a b=", "a b", False),
        ("a b=", "a * b=", False),
        ("a b", "b a", False),
        ("a", "x", False),
        ("a", "a /", False),
        ("a", "a * b", False),
        ("a *rest", "a b= *rest", False),
        ("a **options", "a", False),
        ("a", None, False),
    ],
)
def test_a_break_is_noticed(old, new, accepted):
    assert still_accepts(old, new) is accepted
