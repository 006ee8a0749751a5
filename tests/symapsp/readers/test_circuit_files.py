import gzip
import io
import random
from itertools import product

import pytest
from circuit_simulation import depths, reset_states, step
from fuzzing import fuzz

from explicit import InputError, LimitError
from symapsp._readers import Latch, Netlist, read_circuit

ISCAS = ["s27", "s298", "s344", "s382", "s386", "s420.1", "s820", "s838.1", "s1423"]
TOGGLE = "# é\nINPUT(go)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(q, go)\n"


def parse(content):
    return read_circuit(io.BytesIO(content.encode() if isinstance(content, str) else content))


@pytest.mark.parametrize("name", ISCAS)
def test_bench_and_aiger_simulate_alike(shared, name):
    bench = read_circuit(shared / f"data/circuits/{name}.bench")
    aiger = read_circuit(shared / f"data/circuits/{name}.aig")
    assert bench.inputs == aiger.inputs
    assert [latch.name for latch in bench.latches] == [latch.name for latch in aiger.latches]
    assert reset_states(bench) == reset_states(aiger)
    bits = random.Random(1)
    for _ in range(100):
        state, inputs = ([bits.getrandbits(1) for _ in x] for x in (bench.latches, bench.inputs))
        assert step(bench, state, inputs) == step(aiger, state, inputs)


@pytest.mark.parametrize(
    ("name", "states", "depth"), [("s27.bench", 6, 2), ("s298.aig", 218, 18), ("s386.bench", 13, 7)]
)
def test_published_state_counts(shared, name, states, depth):
    found = depths(read_circuit(shared / "data/circuits" / name))
    assert (len(found), max(found.values())) == (states, depth)


def test_gates_read_only_earlier_variables(shared):
    for path in (shared / "data/circuits").iterdir():
        netlist = read_circuit(path)
        first = 1 + len(netlist.inputs) + len(netlist.latches)
        assert all(max(gate) < 2 * v for v, gate in enumerate(netlist.ands, first)), path


@pytest.mark.parametrize("fan_in", [1, 2, 3, 5])
@pytest.mark.parametrize(
    ("kind", "function"),
    [
        ("AND", all),
        ("nand", lambda bits: not all(bits)),
        ("Or", any),
        ("NOR", lambda bits: not any(bits)),
        ("xor", lambda bits: sum(bits) % 2),
        ("XNOR", lambda bits: 1 - sum(bits) % 2),
    ],
)
def test_truth_tables(kind, function, fan_in):
    names = [f"x.{i}" for i in range(fan_in)]
    ports = "".join(f"input ( {name} )\n" for name in names)
    netlist = parse(f"OUTPUT(y)\ny={kind}({', '.join(names)}) # gate first\n{ports}")
    for bits in product((0, 1), repeat=fan_in):
        assert step(netlist, (), bits).outputs == (function(bits),)


def test_buffers_constants_and_continued_lines():
    gates = "b = BUFF(a)\nc = buf(a)\nd = NOT(a)\ne = vdd\nf = gnd\ng = OR(f,\n  a)\n"
    netlist = parse("INPUT(a)\n" + gates + "".join(f"OUTPUT({s})\n" for s in "abcdefg"))
    assert step(netlist, (), (0,)).outputs == (0, 0, 0, 1, 1, 0, 0)
    assert step(netlist, (), (1,)).outputs == (1, 1, 1, 0, 1, 0, 1)


def test_depth_is_not_limited_by_the_stack():
    chain = "".join(f"g{i} = NAND(g{i - 1}, g0)\n" for i in range(5001, 0, -1))
    assert step(parse(f"INPUT(g0)\nOUTPUT(g5001)\n{chain}"), (), (1,)).outputs == (0,)
    chain = "".join(f"{2 * v} {2 * v - 2} 2\n" for v in range(5001, 1, -1))
    assert step(parse(f"aag 5001 1 0 1 5000\n2\n10002\n{chain}"), (), (1,)).outputs == (1,)


def test_aiger_is_renumbered_and_keeps_resets_properties_and_names():
    netlist = parse(
        "aag 20 1 3 1 2 1 1 1 1\n40\n2 11\n4 40 1\n6 8 6\n10\n9\n41\n2\n2\n4\n7\n"
        "10 8 3\n8 40 4\ni0 go on\nl0 x\nl1 x\nb0 crash\nc0 quiet\nc\n2 4 6\n"
    )
    assert netlist == Netlist(
        inputs=("go on",),
        latches=(Latch("x", 13, 0), Latch("x_2", 2, 1), Latch("l2", 10, None)),
        ands=((2, 6), (10, 5)),
        outputs=(("o0", 12),),
        bad=(("crash", 11),),
        constraints=(3,),
    )


def test_binary_aiger_equals_text():
    inputs = "".join(f"{2 * v}\n" for v in range(1, 71))
    text = parse(f"aag 72 70 1 0 1 1\n{inputs}142 144 142\n145\n144 12 2\nl0 q\n")
    assert parse(b"aig 72 70 1 0 1 1\n144 142\n145\n\x84\x01\x0al0 q\nc\n\x00\xff") == text


@pytest.mark.parametrize("content", [TOGGLE, "aag 1 0 1 1 0\n2 3\n2\nl0 q\nc\né\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_as_windows_saves_it(tmp_path, content, encoding):
    path = tmp_path / "circuit.gz"
    path.write_bytes(gzip.compress(content.replace("\n", "\r\n").encode(encoding)))
    assert read_circuit(path) == parse(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no INPUT"),
        ("INPUT(a)\nb = AND(a, c)\nc = NOT(b)", 'line 2: .*cycle, "b" <- "c" <- "b"'),
        ("INPUT(a)\n\nb = AND(a, c)", 'line 3: signal "c" is undefined'),
        ("INPUT(a)\nOUTPUT(A)", 'line 2: .*Is it "a"'),
        ("INPUT(a)\na = NOT(a)", "line 2: .*already defined on line 1"),
        ("INPUT(a)\nb = MUX(a, a, a)", 'line 2: unknown gate type "MUX"'),
        ("INPUT(a)\nb = DFF(a, a)", "line 2: DFF takes one input"),
        ("a = AND()", "at least one input"),
        ("INPUT(a)\nb = AND(a, a", "line 2: cannot read"),
        ("aag 1 1 0 0", "AIGER header"),
        ("aag 1 2 0 0 0\n2\n4", "M = 1"),
        ("aag 2 2 0 0 0\n2\n", "cut short"),
        ("aag 2 2 0 0 0\n2\n2", "line 3: .*already defined on line 2"),
        ("aag 1 1 0 0 0\n3", "must be even"),
        ("aag 1 1 0 1 0\n2\n4", "line 3: literal 4 is beyond"),
        ("aag 2 1 0 1 0\n2\n4", "line 3: literal 4 is used"),
        ("aag 2 0 0 0 2\n2 4 1\n4 3 1", "line 2: .*cycle"),
        ("aag 2 1 1 0 0\n2\n4 2 2", "line 3: the reset value"),
        ("aag 2 1 0 0 0\n2\n4 2 2", "line 3: .*follows the last gate"),
        ("aag 1 1 0 0 0\n2\ni1 x", "names no input"),
        (b"aig 2 1 0 0 1\n\x82", "cut short"),
        (b"aig 2 1 0 0 1\n\x00\x00", "damaged"),
        (b"aig 2 1 0 0 1\n\x02\x03", "damaged"),
        (b"aig 2 1 0 0 1\r\n\x02\x00", "copied as text"),
    ],
)
def test_faults_name_their_place(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


@pytest.mark.parametrize(
    "header",
    [f"aag {10**12} {10**12} 0 0 0", f"aig {10**7} {10**7} 0 0 0", "aag 0 0 0 0 " + "9" * 5000],
    ids=range(3),
)
def test_absurd_headers_are_refused(header):
    with pytest.raises(LimitError, match="limit"):
        parse(header + "\n")


@pytest.mark.parametrize(
    "sample",
    [
        TOGGLE + "e = NAND(q, go,\n d)\nf = VDD\nOUTPUT(e)\n",
        "aag 5 1 2 1 2 1 1 1 1\n2\n4 11\n6 8 6\n10\n9\n3\n1\n2\n7\n10 8 3\n8 2 4\nl0 x\nc\nend\n",
        b"aig 5 1 2 1 2 1\n11\n8 6\n10\n9\n\x04\x02\x02\x05i0 go\nl1 q\nc\nend\n",
    ],
    ids=["bench", "aag", "aig"],
)
def test_damaged_circuits_run_or_are_refused(sample):
    def simulate(data):
        netlist = parse(data)
        names = [*netlist.inputs, *(latch.name for latch in netlist.latches)]
        assert len(set(names)) == len(names)
        step(netlist, [0] * len(netlist.latches), [1] * len(netlist.inputs))

    fuzz(simulate, sample, count=500)
