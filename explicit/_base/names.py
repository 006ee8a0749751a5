"""What the name of a column or an attribute says about its meaning."""

import re
from collections.abc import Sequence

from explicit._base.text import quoted

SOURCE = frozenset({"source", "src", "from", "origin", "orig", "tail", "start", "sender", "init"})
TARGET = frozenset(
    {"target", "tgt", "trg", "to", "destination", "dest", "dst", "head", "end", "receiver"}
    | {"recipient", "sink", "term"}
)
LENGTH = frozenset(
    {"weight", "weights", "wt", "w", "length", "len", "distance", "dist", "cost", "value"}
    | {"duration", "km", "miles", "metres", "meters", "minutes", "seconds", "hours"}
)
# Numbers that are no lengths. The first set numbers the rows.
INDEX = frozenset({"", "id", "index", "key", "edge", "edge id", "link id", "unnamed 0"})
NO_LENGTH = frozenset({"id", "key", "index", "label", "type", "timestamp", "date", "year"})

_FILLERS = frozenset({"node", "id", "vertex", "name", "label"})
_ORDINALS = {("1", "2"), ("0", "1"), ("a", "b"), ("u", "v"), ("i", "j")}


def words(name: str) -> list[str]:
    """Split `FromNodeId`, `from_node_id` or `node1` into words in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]).casefold()
    return re.findall(r"[^\W\d_]+|\d+", spaced)


def listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:12])) + ", ..." * (len(names) > 12)


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the columns that are plainly called source and target, or the like."""
    split = [words(name) for name in names]
    bare = [re.sub("|".join(_FILLERS), "", "".join(parts)) for parts in split]
    sources, targets = (
        [i for i, name in enumerate(bare) if name in role] for role in (SOURCE, TARGET)
    )
    if len(sources) == len(targets) == 1:
        return sources[0], targets[0]
    for first, second in (("u", "v"), ("node1", "node2"), ("vertex1", "vertex2"), ("id1", "id2")):
        joined = ["".join(parts) for parts in split]
        if joined.count(first) == joined.count(second) == 1:
            return joined.index(first), joined.index(second)
    return None


def hinted_ends(names: Sequence[str]) -> tuple[list[int], list[int]]:
    """Return the columns that may be the source, and the target: `from_city`, or `city_a`."""
    split = [words(name) for name in names]
    sources, targets = (
        [i for i, parts in enumerate(split) if role.intersection(parts)]
        for role in (SOURCE, TARGET)
    )
    if not sources and not targets:
        place = {tuple(parts): i for i, parts in enumerate(split) if parts}
        for parts, i in place.items():
            for first, second in _ORDINALS:
                if parts[-1] == first and (twin := place.get((*parts[:-1], second))) is not None:
                    sources.append(i)
                    targets.append(twin)
    return sources, targets


def weight_names(names: Sequence[str]) -> list[int]:
    """Return the column called weight, or failing that all that are named like a length."""
    split = [words(name) for name in names]
    exact = [i for i, parts in enumerate(split) if parts == ["weight"]]
    return exact or [i for i, parts in enumerate(split) if LENGTH.intersection(parts)]


def may_be_length(name: str) -> bool:
    parts = words(name)
    return " ".join(parts) not in INDEX and not NO_LENGTH.intersection(parts)


def find(names: Sequence[str], wanted: str) -> list[int]:
    """Return where a name stands, in any letter case unless it is there exactly."""
    exact = [i for i, name in enumerate(names) if name == wanted]
    return exact or [i for i, n in enumerate(names) if n.casefold() == wanted.strip().casefold()]
