import gzip
import io
import json

import pytest
from fuzzing import fuzz

import symapsp as sa
from symapsp._readers.net import Net, Transition
from symapsp._readers.pnml import read_pnml

SAMPLE = """<?xml version="1.0"?>
<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
<net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="outer">
<place id="p1"><name><text>idle</text><graphics><offset x="1" y="2"/></graphics></name>
  <initialMarking><text> 3 </text></initialMarking></place>
<place id="p2"><capacity><value>4</value></capacity></place>
<page id="inner"><referencePlace id="r1" ref="r2"/><referencePlace id="r2" ref="p1"/>
<transition id="t1"><name><text>go</text></name></transition></page>
<transition id="t2"><name><text>go</text></name><toolspecific><place/></toolspecific></transition>
<arc id="a1" source="r1" target="t1"/>
<arc id="a2" source="p1" target="t1"><inscription><value>Default,2</value></inscription></arc>
<arc id="a3" source="t1" target="p2"><inscription><text>2</text></inscription></arc>
<arc id="a4" source="p1" target="t2" type="inhibitor"/>
<arc id="a5" source="p2" target="t2"><type value="read"/></arc>
</page></net></pnml>
"""
NET = Net(
    ("idle", "p2"),
    (3, 0),
    (Transition("go_t1", {0: 3}, {1: 2}, {1: 3}), Transition("go_t2", {1: 1}, {1: 1}, {0: 1})),
)


def read(text):
    return read_pnml(io.BytesIO(text.encode() if isinstance(text, str) else text))


def small(place="", transition="", arc="", more=""):
    """A net with each of its parts on a line of its own, from line 2 on."""
    return (
        f'<pnml><net>\n<place id="p">{place}</place>\n<transition id="t">{transition}</transition>'
        f'\n<arc source="p" target="t">{arc}</arc>\n{more}</net></pnml>'
    )


def test_spellings_of_one_net():
    for text in (
        SAMPLE,
        gzip.compress(SAMPLE.encode()),
        SAMPLE.encode("utf-16"),
        SAMPLE.replace("<", "<x:").replace("<x:/", "</x:").replace("<x:?", "<?"),
        SAMPLE.replace(' type="inhibitor"/>', "><arctype><text>inhibitor</text></arctype></arc>"),
        SAMPLE.replace("Default,2", "Red,0,Default,2"),
    ):
        assert read(text) == NET


def test_labels_as_attributes():
    text = """<pnml><net><place id="p" name="a" initialMarking="2" invariant="&lt; inf"/>
    <transition id="t"/><inputArc source="p" target="t" inscription="[0,inf)" weight="2"/>
    <inhibitorArc source="p" target="t" weight="5"/></net></pnml>"""
    assert read(text) == Net(("a",), (2,), (Transition("t", {0: 2}, {}, {0: 5}),))


def test_names_are_unique():
    named = {"1": "a", "2": "a", "3": "a_1", "a_2": ""}
    places = "".join(f'<place id="{key}" name="{name}"/>' for key, name in named.items())
    assert read(f"<pnml><net>{places}</net></pnml>").places == ("a_1_1", "a_2_2", "a_1", "a_2")


@pytest.mark.parametrize(
    ("parts", "line", "message"),
    [
        ({"place": "<initialMarking><text>-1</text></initialMarking>"}, 2, "not a number"),
        ({"place": "<initialMarking><text>1,000</text></initialMarking>"}, 2, "not a number"),
        ({"place": "<initialMarking>Red,1,Blue,1</initialMarking>"}, 2, "coloured"),
        ({"place": "<hlinitialMarking><text>all</text></hlinitialMarking>"}, 2, "coloured"),
        ({"place": "<initialMarking>2</initialMarking><capacity>1</capacity>"}, 2, "capacity"),
        ({"place": "<capacity>2</capacity><capacity>1</capacity>"}, 2, "two values"),
        ({"place": "<invariant>&lt;= 5</invariant>"}, 2, "time"),
        ({"transition": "<delay><interval/></delay>"}, 3, "time"),
        ({"transition": "<condition><text>x</text></condition>"}, 3, "guard"),
        ({"arc": '<type value="reset"/>'}, 4, '"reset" arcs'),
        ({"arc": "<inscription>[1,2]</inscription>"}, 4, "time"),
        ({"arc": '<type value="inhibitor"/><inscription>0</inscription>'}, 4, "at least 1"),
        ({"more": '<transportArc source="p" target="t"/>'}, 5, '"transport" arcs'),
        ({"more": '<transition id="u" priority="2"/>'}, 5, "priorities"),
        ({"more": '<transition id="u"><timed>true</timed></transition>'}, 5, "immediate"),
        ({"more": "</net><net>"}, 5, "second net"),
        ({"more": "<page><net/></page>"}, 5, "subnets"),
        ({"more": '<place id="t"/>'}, 5, "taken, on line 3"),
        ({"more": "<place/>"}, 5, "lacks the attribute 'id'"),
        ({"more": '<arc source="p" target="q"/>'}, 5, 'the id "q"'),
        ({"more": '<arc source="p" target="p"/>'}, 5, "two places"),
        ({"more": '<referencePlace id="r" ref="r"/><arc source="r" target="t"/>'}, 5, "cycle"),
        ({"more": '<referencePlace id="r" ref="t"/><arc source="r" target="p"/>'}, 5, "refers to"),
        ({"more": "<place"}, 5, "faulty or cut short"),
    ],
)
def test_what_would_be_misread_is_refused(parts, line, message):
    with pytest.raises(sa.InputError, match=f"line {line}: .*{message}"):
        read(small(**parts))


def test_an_unknown_label_is_reported():
    with pytest.warns(UserWarning, match='line 3: the label "urgency"'):
        read(small(transition="<urgency>1</urgency>"))


def test_limits_and_guards():
    with pytest.raises(sa.InputError, match="entities"):
        read('<!DOCTYPE pnml [<!ENTITY a "b">]>' + small())
    with pytest.raises(sa.LimitError, match="100 levels"):
        read(small(more="<page>" * 200))
    with pytest.raises(sa.LimitError, match="18 digits"):
        read(small(place=f"<capacity>{10**18}</capacity>"))
    with pytest.raises(sa.InputError, match="not PNML"):
        read("<graphml/>")


def test_the_dialects_of_editors(shared):
    """By a plain search of the markings."""
    for row in json.loads((shared / "systems.json").read_text()):
        if row.get("refused") == "coloured":
            with pytest.raises(sa.InputError, match="coloured"):
                read_pnml(shared / row["graph"])
        elif row["graph"].endswith(".pnml") and "nodes" in row:
            net = read_pnml(shared / row["graph"])
            queue, seen = [net.marking], {net.marking}
            for old in queue:
                for _, take, give, below in net.transitions:
                    new = tuple(n - take.get(p, 0) + give.get(p, 0) for p, n in enumerate(old))
                    fits = (take.get(p, 0) <= n < below.get(p, n + 1) for p, n in enumerate(old))
                    if all(fits) and new not in seen:
                        seen.add(new)
                        queue.append(new)
            assert len(seen) == row["nodes"]


def test_fuzz():
    words = ["<net>", "</page>", "<priority>2</priority>", "<structure/>", 'ref="t1"', "&x;"]
    fuzz(read, SAMPLE, count=400, words=words)
