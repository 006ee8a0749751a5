"""The file format of saved graphs and results. docs/reference/stored-files.md describes it."""

import gzip
import hashlib
import json
import operator
import os
from dataclasses import asdict
from typing import Any

from explicit._base.atomic import atomic_path
from explicit._base.errors import InputError, LimitError
from explicit._base.text import Text
from symapsp._diagrams.order import NUMBER, Field
from symapsp._diagrams.space import Relation, Space, Step
from symapsp._diagrams.table import Table
from symapsp._graphs.circuit import StateGraph
from symapsp._graphs.codec import Chain, Codec, Declared, Either, Labels, Plain, chained
from symapsp._graphs.definition import Definition, Derived, check_size
from symapsp._graphs.events import Event, Events, bits_of
from symapsp._graphs.network import Network, number_bits
from symapsp._readers import Latch, Netlist
from symapsp._solvers.answer import Answer
from symapsp._solvers.auto import Solution
from symapsp._terms.term import MAX_BITS, check_bits

VERSION = 2


def save(path: str | os.PathLike[str], graph: Definition, solution: Solution | None = None) -> None:
    circuit = isinstance(graph, StateGraph)
    network = solution.answer.network if solution else None
    if network is None and (circuit or not graph.events.local):
        network = graph.network
    content: dict[str, Any] = {
        "name": graph.name,
        "directed": graph.directed,
        "fields": graph.fields,
        "naming": _write_codec(graph.codec),
        "circuit": asdict(graph.netlist) if isinstance(graph, StateGraph) else None,
        "events": None if circuit else _write_events(graph.events, graph.nodes),
        "relation": network
        and {
            "order": network.space.order(),
            "unit": network.unit,
            "nodes": _write_diagram(network.nodes, "v"),
            "edges": _write_diagram(network.edges, "uvd"),
        },
        "result": solution
        and {
            "distances": _write_diagram(solution.answer.relation, "uvd"),
            "method": solution.method,
            "reason": solution.reason,
            "steps": solution.answer.steps(),
        },
    }
    body = _canonical(content)
    head = f'"format": "symapsp", "version": {VERSION}, "sha256": "{_digest(body)}"'
    data = f'{{{head},\n"content": {body}}}\n'.encode("ascii")
    with atomic_path(path) as scratch:
        zipped = scratch.suffix.lower() == ".gz"
        scratch.write_bytes(gzip.compress(data, mtime=0) if zipped else data)


def load(text: Text) -> tuple[Definition, Solution | None]:
    try:
        document = json.loads(text.text)
        if (version := document["version"]) not in (1, VERSION):
            raise InputError(
                f"it has format version {operator.index(version)}, and this release reads "
                f"versions 1 to {VERSION}. Upgrade symapsp."
            )
        if _digest(_canonical(document["content"])) != document["sha256"]:
            raise InputError("its checksum does not match, so it is damaged. Save it again.")
        content = document["content"]
        return _read({**content, "events": None, "relation": content} if version == 1 else content)
    except (InputError, LimitError) as error:
        raise type(error)(f"{text.name}: {error}") from None
    except json.JSONDecodeError:
        raise text.error(None, "the saved file is cut short or damaged. Save it again.") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise text.error(None, "the content is not that of a saved graph or result.") from None


def _canonical(content: Any) -> str:
    return json.dumps(content, separators=(",", ":"), sort_keys=True)


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode("ascii")).hexdigest()


def _require(fact: Any) -> None:
    if not fact:
        raise ValueError


def _integers(values: Any, end: int | None = None) -> list[int]:
    _require(all(type(x) is int and x >= 0 and (end is None or x < end) for x in values))
    return list(values)


def _read(content: dict[str, Any]) -> tuple[Definition, Solution | None]:
    fields = [Field(str(name), *_integers([size])) for name, size in content["fields"]]
    check_size(len(fields), sum(field.bits for field in fields))
    name, result = str(content["name"]), content["result"]
    network = content["relation"] and _read_network(content["relation"], fields)
    graph: Definition
    if content["circuit"] is None:
        if content["events"] is not None:
            events = _read_events(content["events"], fields)
        else:
            events = Events([Event.whole("edge", network.true_edges)], network.nodes)
        codec = _read_codec(content["naming"], fields)
        graph = Derived(name, fields, bool(content["directed"]), codec, lambda: events, network)
        graph.lost_its_loops = content["events"] is None
    else:
        graph = StateGraph(name, _read_netlist(content["circuit"]))
        _require(list(graph.fields) == fields and network)
        graph.network = network
    if result is None:
        return graph, None
    space, nodes = network.space, network.nodes
    space.steps = [
        Step(str(step[0]), *_integers(step[1:4]), float(step[4]))  # type: ignore[call-arg, arg-type]
        for step in result["steps"]
    ]
    found = _read_diagram(result["distances"], space, "uvd") & nodes & nodes.rename(v="u")
    return graph, Solution(Answer(network, found), str(result["method"]), str(result["reason"]))


def _read_space(saved: Any, fields: list[Field]) -> Space:
    order = [(operator.index(field), operator.index(bit)) for field, bit in saved]
    bits = sum(field == NUMBER for field, _ in order)
    slots = [(i, bit) for i, field in enumerate(fields) for bit in range(field.bits)]
    _require(sorted(order) == [(NUMBER, bit) for bit in range(bits)] + slots)
    _require(3 <= bits <= 2 * (MAX_BITS + len(slots)) + 3)
    return Space(fields, order)


def _read_network(saved: dict[str, Any], fields: list[Field]) -> Network:
    space, (unit,) = _read_space(saved["order"], fields), _integers([saved["unit"]])
    check_bits(unit.bit_length())
    nodes = _read_diagram(saved["nodes"], space, "v") & space.in_range("v")
    edges = _read_diagram(saved["edges"], space, "uvd")
    network = Network(nodes, edges, unit).induced(nodes)
    heaviest = max(network.heaviest, -network.lightest)
    _require(unit and number_bits(fields, heaviest) <= space.number_bits)
    _require(not edges & network.identity & space.at_least(0, d=1))
    _require(edges.count("uvd") == network.arcs.count("uv"))
    return network


def _write_events(events: Events, nodes: Relation) -> dict[str, Any]:
    return {
        "order": events.space.order(),
        "nodes": _write_diagram(nodes, "v"),
        "start": None if events.start is None else _write_diagram(events.start, "v"),
        "parts": [
            {
                "name": event.name,
                "touches": sorted(event.touches),
                "changes": sorted(event.changes),
                "weight": event.weight,
                "steps": _write_diagram(event.steps, "uvd"),
            }
            for event in events.parts
        ],
    }


def _read_events(saved: dict[str, Any], fields: list[Field]) -> Events:
    space = _read_space(saved["order"], fields)
    nodes = _read_diagram(saved["nodes"], space, "v") & space.in_range("v")
    start = saved["start"] and _read_diagram(saved["start"], space, "v") & nodes
    parts = []
    for part in saved["parts"]:
        touches, changes = (_integers(part[key], len(fields)) for key in ("touches", "changes"))
        weight = None if part["weight"] is None else operator.index(part["weight"])
        steps = _read_diagram(part["steps"], space, "uvd")
        allowed = {*bits_of(space, "u", touches), *bits_of(space, "v", changes)}
        allowed.update(space.bits("d") if weight is None else ())
        _require(allowed.issuperset(row[0] for row in Table.of(steps.function).rows))
        parts.append(Event(str(part["name"]), space, touches, changes, weight, steps))
    events = Events(parts, nodes, start, closed=False)
    _require(number_bits(fields, events.heaviest) <= space.number_bits)
    return events


def _write_diagram(relation: Relation, arguments: str) -> dict[str, Any]:
    table = Table.of(relation.function)
    numbers = {name: i for i, name in enumerate(relation.space.variables(arguments))}
    rows = [x for variable, low, high in table.rows for x in (numbers[variable], low, high)]
    return {"rows": rows, "root": table.root}


def _read_diagram(saved: dict[str, Any], space: Space, arguments: str) -> Relation:
    names, numbers = space.variables(arguments), iter(_integers(saved["rows"]))
    rows = [(names[x], low, high) for x, low, high in zip(numbers, numbers, numbers, strict=True)]
    table = Table(rows, *_integers([saved["root"]]))
    return space.built(table)


def _write_codec(codec: Codec) -> dict[str, Any]:
    if isinstance(codec, Labels):
        return {"labels": [_write_label(label) for label in codec.labels]}
    if isinstance(codec, Declared):
        return {"domains": codec.domains}
    if isinstance(codec, Chain | Either):
        parts = [[part.fields, _write_codec(part)] for part in codec.parts]
        return {"chain" if isinstance(codec, Chain) else "either": parts}
    return {}


def _read_codec(saved: dict[str, Any], fields: list[Field]) -> Codec:
    if not saved:
        return Plain(fields)
    if "labels" in saved:
        labels = [_read_label(label) for label in saved["labels"]]
        _require(len(fields) == 1 and max(len(labels), 1) == max(fields[0].size, 1))
        return Labels(labels)
    if "domains" in saved:
        domains = [x if type(x) is int else tuple(map(str, x)) for x in saved["domains"]]
        for domain, (_, size) in zip(domains, fields, strict=True):
            _require(isinstance(domain, int) or len(set(domain)) == len(domain) == size)
        return Declared(fields, domains)
    start, parts = int("either" in saved), []
    for count, part in saved["either" if start else "chain"]:
        parts.append(_read_codec(part, fields[start : start + count]))
        start += parts[-1].fields
    _require(start == len(fields) and ("chain" in saved or fields[0].size == len(parts)))
    return Either(parts) if "either" in saved else chained(parts, fields)


def _write_label(label: Any) -> Any:
    if isinstance(label, tuple):
        return [_write_label(part) for part in label]
    if isinstance(label, frozenset):
        return {"frozenset": [_write_label(part) for part in label]}
    if hasattr(label, "dtype") and hasattr(label, "item"):
        label = label.item()
    if label is None or isinstance(label, str | int | float):
        return label
    raise InputError(
        f"The node {label!r} cannot be saved. Label nodes with strings, numbers, or tuples of them."
    )


def _read_label(saved: Any) -> Any:
    if isinstance(saved, dict):
        return frozenset(map(_read_label, saved["frozenset"]))
    return tuple(map(_read_label, saved)) if isinstance(saved, list) else saved


def _read_netlist(saved: dict[str, Any]) -> Netlist:
    first_gate = 1 + len(saved["inputs"]) + len(saved["latches"])
    end = 2 * (first_gate + len(saved["ands"]))

    def literal(value: Any, below: int = end) -> int:
        return _integers([value], below)[0]

    return Netlist(
        tuple(map(str, saved["inputs"])),
        tuple(Latch(str(x["name"]), literal(x["next"]), x["reset"]) for x in saved["latches"]),
        tuple(
            (literal(a, 2 * gate), literal(b, 2 * gate))
            for gate, (a, b) in enumerate(saved["ands"], first_gate)
        ),
        tuple((str(name), literal(value)) for name, value in saved["outputs"]),
        tuple((str(name), literal(value)) for name, value in saved["bad"]),
        tuple(map(literal, saved["constraints"])),
    )
