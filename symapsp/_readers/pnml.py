"""Place/transition nets in PNML, as the standard has them and as editors save them.

Pages are flattened and references followed. Arcs between one pair add up. Inhibitor arcs, read
arcs and capacities are modelled; a capacity bounds the marking after a firing. What would change
the firing rule in another way is refused: colours, guards, time, priorities, other kinds of arcs.
A label that is not known here is skipped with a warning.
"""

import re
import warnings
from collections import Counter
from dataclasses import dataclass, field

from explicit._base.errors import InputError, LimitError
from explicit._base.markup import Markup
from explicit._base.text import Source, Text, quoted, read_text
from symapsp._readers.net import Net, Transition

MAX_BYTES = 2**27
MAX_DIGITS = 18

_COLOURED = "the net is coloured. Unfold it, and save it as a place/transition net."
_TIMED = "the net has time constraints, which are not supported. Save it without them."
_GUARDED = "a transition has a guard, which is not supported. Save the net without guards."
_MODULAR = "the net is made of modules or subnets. Flatten it, and save it as one net."
_COLOURED_TYPE = re.compile(r"symmetric|high-?level|hlpn|hlcore|snnet|colou?r|refnet", re.I)
_ALWAYS = re.compile(r"\[ *0 *, *(inf|w) *[)\[]|< *inf")  # no constraint on time

_REFERENCES = {"referencePlace": "place", "referenceTransition": "transition"}
# TAPAAL tells the kind of an arc by its tag.
_ARCS = {"arc": "", "inputArc": "", "outputArc": ""}
_ARCS |= {"inhibitorArc": "inhibitor", "transportArc": "transport"}
_KINDS = dict.fromkeys(("", "normal", "ordinary", "regular", "standard", "timed"), "normal")
_KINDS |= dict.fromkeys(("inhibitor", "inhibition", "tapninhibitor"), "inhibitor")
_KINDS |= dict.fromkeys(("read", "test"), "read")
_READ = {
    "place": {"name", "initialMarking", "marking", "capacity", "invariant"},
    "transition": {"name", "priority", "timed"},
    "arc": {"name", "inscription", "weight", "type", "arctype"},
}
_REFUSED = dict.fromkeys(("hlinitialMarking", "hlinscription", "colorinvariant"), _COLOURED)
_REFUSED |= dict.fromkeys(("delay", "interval", "timeInterval", "time", "duration"), _TIMED)
_REFUSED |= dict.fromkeys(("condition", "guard"), _GUARDED)
_REFUSED |= dict.fromkeys(("module", "instance", "net", "shared-place"), _MODULAR)
_HARMLESS = {
    *("graphics", "arcpath", "orientation", "toolspecific", "name", "label", "labels", "note"),
    *("description", "comment", "documentation", "text", "rate", "infiniteServer", "tagged"),
    *("token", "tokenclass", "definition", "rateparameter", "stategroup", "declaration"),
    *("finalmarkings", "finalMarking", "variables", "readVariable", "writeVariable"),
    *("query", "k-bound", "feature", "constant"),
}


@dataclass(slots=True)
class _Element:
    tag: str
    given: dict[str, str]
    line: int
    children: list["_Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def value(self) -> str:
        """What a label says: in a <text> or a <value>, in an attribute, or bare."""
        said = [child.value for child in self.children if child.tag in ("text", "value")]
        return " ".join(" ".join(said or [self.given.get("value", "".join(self.pieces))]).split())

    def says_nothing(self) -> bool:
        plain = all(child.tag in ("text", "value") for child in self.children)
        return plain and not self.value and not self.given


class _Document(Markup):
    """Collects the net's nodes and arcs, each with its labels, from all pages."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.open: list[_Element | None] = []  # None within what is skipped
        self.has_net = False
        self.nodes: dict[str, _Element] = {}
        self.arcs: list[_Element] = []
        self.unknown: dict[str, int] = {}  # the first line of each tag
        self.parser.buffer_text = True
        self.parser.CharacterDataHandler = self._characters

    def start(self, tag: str, given: dict[str, str]) -> None:
        parent = self.open[-1] if self.open else _Element("", {}, 0)
        if parent is None or tag in ("graphics", "toolspecific"):
            self.open.append(None)
            return
        element = _Element(tag, given, self.line())
        kept = True
        if not parent.tag:
            if tag != "pnml":
                raise self.error(f"the document is {quoted(tag)}, not PNML.")
        elif parent.tag == "pnml" and tag == "net":
            self._net(given)
        elif parent.tag in ("pnml", "net", "page"):
            kept = self._object(element, within=parent.tag)
        elif tag in ("place", "transition", "arc", "page", "net"):
            raise self.error(f"<{tag}> inside {quoted(parent.tag)} is not supported.")
        else:
            parent.children.append(element)
        self.open.append(element if kept else None)

    def end(self) -> None:
        self.open.pop()

    def _characters(self, piece: str) -> None:
        if (element := self.open[-1]) and not piece.isspace():
            element.pieces.append(piece)

    def _net(self, given: dict[str, str]) -> None:
        if self.has_net:
            raise self.error("the file holds a second net. Keep one net in a file.")
        if _COLOURED_TYPE.search(given.get("type", "")):
            raise self.error(_COLOURED)
        self.has_net = True

    def _object(self, element: _Element, within: str) -> bool:
        tag = element.tag
        if tag not in ("page", "place", "transition", *_REFERENCES, *_ARCS):
            self.skip(element)
            return False
        if within == "pnml":
            raise self.error(f"<{tag}> stands outside the <net>.")
        if tag in _ARCS:
            self.arcs.append(element)
        elif tag != "page":
            key = self.attribute(element, "id")
            if self.nodes.setdefault(key, element) is not element:
                raise self.error(f"the id {quoted(key)} is taken, on line {self.nodes[key].line}.")
        return True

    def skip(self, element: _Element) -> None:
        if element.tag in _REFUSED:
            raise self.text.error(element.line, _REFUSED[element.tag])
        if element.tag not in _HARMLESS:
            self.unknown.setdefault(element.tag, element.line)

    def attribute(self, element: _Element, name: str) -> str:
        if value := element.given.get(name, "").strip():
            return value
        raise self.text.error(element.line, f"<{element.tag}> lacks the attribute {name!r}.")


class _Reader:
    """Gives the elements of a document their meaning."""

    def __init__(self, document: _Document) -> None:
        self.document, self.nodes = document, document.nodes
        self.colour: str | None = None
        self.rank: tuple[str, str] | None = None

    def error(self, element: _Element, message: str) -> InputError:
        return self.document.text.error(element.line, message)

    def net(self) -> Net:
        places = {k: self.labels(n, "place") for k, n in self.nodes.items() if n.tag == "place"}
        transitions = {
            k: self.labels(n, "transition") for k, n in self.nodes.items() if n.tag == "transition"
        }
        marking, capacities = [], []
        for key, labels in places.items():
            tokens = self.number(labels.get("initialMarking") or labels.get("marking"), 0)
            capacity = self.number(labels.get("capacity"), 0)  # 0 stands for none
            if 0 < capacity < tokens:
                raise self.error(
                    self.nodes[key], f"{tokens} tokens exceed the place's capacity of {capacity}."
                )
            if "invariant" in labels and not _ALWAYS.fullmatch(labels["invariant"].value):
                raise self.error(labels["invariant"], _TIMED)
            marking.append(tokens)
            capacities.append(capacity)
        for key, labels in transitions.items():
            self.check_rank(self.nodes[key], labels)
        positions = {key: i for i, key in enumerate(places)}
        arcs: dict[str, list[tuple[str, int, int]]] = {key: [] for key in transitions}
        for arc in self.document.arcs:
            role, place, transition, weight = self.arc(arc)
            arcs[transition].append((role, positions[place], weight))
        named = zip(_names(transitions), arcs.values(), strict=True)
        fired = tuple(_transition(name, own, capacities) for name, own in named)
        return Net(_names(places), tuple(marking), fired)

    def labels(self, element: _Element, kind: str) -> dict[str, _Element]:
        """The labels that are read, whether they are written as children or as attributes."""
        found: dict[str, _Element] = {}
        attributes = [
            _Element(name, {}, element.line, pieces=[value])
            for name, value in element.given.items()
            if name in _READ[kind] or name in _REFUSED
        ]
        for label in attributes + element.children:
            if label.says_nothing() or (label.tag in _REFUSED and label.value == "true"):
                continue
            if (kind, label.tag) == ("place", "type"):
                raise self.error(label, _COLOURED)
            if label.tag not in _READ[kind]:
                self.document.skip(label)
            elif found.setdefault(label.tag, label).value != label.value and label.tag != "name":
                raise self.error(label, f"the {kind} has two values for {quoted(label.tag)}.")
        return found

    def number(self, label: _Element | None, default: int) -> int:
        """A plain number, or PIPE's list of colours and numbers if the net uses one colour."""
        if label is None:
            return default
        if any(child.tag == "structure" for child in label.children):
            raise self.error(label, _COLOURED)
        words = [word.strip() for word in label.value.split(",")]
        if len(words) % 2 or words[0].isdigit():
            return self.natural(label, label.value)
        total = 0
        for colour, word in zip(words[::2], words[1::2], strict=True):
            if count := self.natural(label, word):
                if self.colour not in (None, colour):
                    raise self.error(label, _COLOURED)
                self.colour = colour
                total += count
        return total

    def natural(self, label: _Element, word: str) -> int:
        if not (match := re.fullmatch(r"\+?([0-9]+)(\.0*)?", word)):
            raise self.error(label, f"{label.tag} {quoted(word)} is not a number of tokens.")
        if len(match[1]) > MAX_DIGITS:
            where = self.document.text.place(label.line)
            raise LimitError(f"{where}: a number has more than the limit of {MAX_DIGITS} digits.")
        return int(match[1])

    def check_rank(self, transition: _Element, labels: dict[str, _Element]) -> None:
        """Immediate transitions fire before timed ones, so they are a priority too."""
        priority, timed = (labels[x].value if x in labels else "" for x in ("priority", "timed"))
        rank = (timed.lower() or "false", priority)
        self.rank = self.rank or rank
        if rank[0] != self.rank[0]:
            raise self.error(
                transition,
                "immediate transitions have priority over timed ones, and priorities are not "
                "supported. Make all transitions timed, or all immediate.",
            )
        if rank != self.rank:
            raise self.error(
                transition, "priorities are not supported. Give all transitions the same one."
            )

    def arc(self, arc: _Element) -> tuple[str, str, str, int]:
        """What the arc does, the ids of its place and its transition, and its weight."""
        labels = self.labels(arc, "arc")
        words = [_ARCS[arc.tag], *(labels[x].value for x in ("type", "arctype") if x in labels)]
        for word in words:
            if word.lower() not in _KINDS:
                raise self.error(
                    arc,
                    f"{quoted(word)} arcs are not supported, only normal, inhibitor and read arcs.",
                )
        kinds = {_KINDS[word.lower()] for word in words if word} or {"normal"}
        if len(kinds) > 1:
            raise self.error(arc, f"the arc is of two kinds, {' and '.join(sorted(kinds))}.")
        kind, inscription = kinds.pop(), labels.get("inscription")
        if inscription and inscription.value.startswith(("[", "(")):
            if not _ALWAYS.fullmatch(inscription.value):
                raise self.error(inscription, _TIMED)
            inscription = None
        weight = self.number(labels.get("weight") or inscription, 1)
        source, target = (self.resolved(arc, end) for end in ("source", "target"))
        if self.nodes[source].tag == self.nodes[target].tag:
            raise self.error(arc, f"the arc joins two {self.nodes[source].tag}s.")
        outgoing = self.nodes[source].tag == "transition"
        if kind == "inhibitor" and (outgoing or not weight):
            raise self.error(arc, "an inhibitor arc must leave a place, and weigh at least 1.")
        if kind == "normal":
            kind = "give" if outgoing else "take"
        return (kind, target, source, weight) if outgoing else (kind, source, target, weight)

    def resolved(self, element: _Element, attribute: str) -> str:
        """The id of the place or transition that an attribute means, through any references."""
        passed: dict[str, _Element] = {}
        while True:
            key = self.document.attribute(element, attribute)
            if key not in self.nodes:
                raise self.error(element, f"no place or transition has the id {quoted(key)}.")
            if key in passed:
                raise self.error(element, "the references form a cycle.")
            element, attribute = self.nodes[key], "ref"
            if element.tag not in _REFERENCES:
                break
            passed[key] = element
        for reference in passed.values():
            if _REFERENCES[reference.tag] != element.tag:
                raise self.error(reference, f"<{reference.tag}> refers to a {element.tag}.")
            if any(label.tag in _READ["place"] - {"name"} for label in reference.children):
                raise self.error(reference, "a reference has no tokens or capacity of its own.")
            reference.given["ref"] = key  # so that a long chain is followed only once
        return key


def _transition(name: str, arcs: list[tuple[str, int, int]], capacities: list[int]) -> Transition:
    take: Counter[int] = Counter()
    give: Counter[int] = Counter()
    below: dict[int, int] = {}
    for role, place, weight in arcs:
        if role == "inhibitor":
            below[place] = min(weight, below.get(place, weight))
        elif role != "read":
            (take if role == "take" else give)[place] += weight
    for role, place, weight in arcs:
        if role == "read" and (lacking := weight - take[place]) > 0:
            take[place] += lacking
            give[place] += lacking
    for place, gain in (give - take).items():
        if capacities[place]:
            room = max(capacities[place] - gain + 1, 0)
            below[place] = min(room, below.get(place, room))
    return Transition(name, dict(+take), dict(+give), below)


def _names(nodes: dict[str, dict[str, _Element]]) -> tuple[str, ...]:
    """Each node's name, or its id if it has none. A name that repeats becomes NAME_ID."""
    wanted = {
        key: ("name" in labels and labels["name"].value) or key for key, labels in nodes.items()
    }
    uses = Counter(wanted.values())
    names = []
    for key, name in wanted.items():
        if uses[name] > 1:
            while name in uses:
                name += f"_{key}"
            uses[name] = 1
        names.append(name)
    return tuple(names)


def read_pnml(source: Source, *, encoding: str | None = None) -> Net:
    """Read a net, gzipped or not.

    Raises `InputError` with the line for a faulty or unsupported file, and `LimitError` beyond
    `MAX_BYTES` bytes, `MAX_DIGITS` digits in a number, or 100 levels of nesting.
    """
    text = read_text(source, encoding=encoding, limit=MAX_BYTES)
    document = _Document(text)
    document.read()
    if not document.has_net:
        raise text.error(None, "there is no <net> in the file.")
    net = _Reader(document).net()
    for tag, line in list(document.unknown.items())[:3]:
        warnings.warn(
            f"{text.place(line)}: the label {quoted(tag)} is unknown, and was skipped. If it "
            "decides when transitions fire, the figures are not those of your net.",
            stacklevel=2,
        )
    text.warn_if_guessed([*net.places, *(transition.name for transition in net.transitions)])
    return net
