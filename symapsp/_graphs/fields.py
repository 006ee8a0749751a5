"""Reads the declarations of fields, as `define` and model files give them."""

import math
import operator
from collections import Counter
from collections.abc import Mapping
from itertools import product
from typing import Any

from explicit._base.errors import InputError
from symapsp._diagrams.order import Field
from symapsp._graphs.codec import Codec, declared
from symapsp._graphs.definition import check_size
from symapsp._terms.record import Domain
from symapsp._terms.term import check_bits

KEYS = ("size", "min", "max", "values", "count")
_MOST_DIMENSIONS = 8


def read_fields(declarations: Mapping[str, Any]) -> tuple[list[Field], Codec]:
    """The fields, which hold 0 to size - 1, and the codec that gives their declared values."""
    if not isinstance(declarations, Mapping):
        raise InputError('The fields must be a dict of sizes, such as {"row": 8, "col": 8}.')
    fields: list[Field] = []
    domains: list[Domain] = []
    for name, given in declarations.items():
        if not (isinstance(name, str) and name.isidentifier()) or name.startswith("_"):
            raise InputError(f"{name!r} cannot name a field. Use letters, digits and _.")
        spelled = _spelled_out(name, given)
        (size, domain), shape = _values(name, spelled), _shape(name, spelled.get("count", ()))
        count = math.prod(max(length, 1) for length in shape) if shape else 0
        check_size(len(fields) + count, 0)
        check_size(1, size.bit_length() - 1)
        for index in product(*map(range, shape)):
            fields.append(Field(name + "".join(f"[{i}]" for i in index), size))
            domains.append(domain)
    return fields, declared(fields, domains)


def _spelled_out(name: str, given: Any) -> Mapping[str, Any]:
    if isinstance(given, Mapping):
        if not any(
            set(given) - {"count"} == kind for kind in ({"size"}, {"min", "max"}, {"values"})
        ):
            raise InputError(
                f"The field {name} has the keys {', '.join(map(str, given)) or 'none'}. Give "
                "size, or both min and max, or values; and count for an array."
            )
        return given
    if isinstance(given, tuple) and len(given) in (1, 2) and not isinstance(given[0], str):
        return {**_spelled_out(name, given[0]), "count": given[1] if given[1:] else ()}
    if isinstance(given, range) and given.step == 1:
        return {"min": given.start, "max": given.stop - 1}
    if isinstance(given, list | tuple) and given and isinstance(given[0], str):
        return {"values": given}
    return {"size": given}


def _integer(name: str, key: str, value: Any, signed: bool = False) -> int:
    try:
        if (number := operator.index(value)) >= 0 or signed:
            check_bits(number.bit_length())
            return number
    except TypeError:
        pass
    wanted = "an integer" if signed else "an integer that is not negative"
    hint = ", or two, size and count, for an array" * (key == "size")
    raise InputError(f"The field {name} has the {key} {value!r}. Give {wanted}{hint}.")


def _values(name: str, given: Mapping[str, Any]) -> tuple[int, Domain]:
    if "size" in given:
        return _integer(name, "size", given["size"]), 0
    if "min" in given:
        low, high = (_integer(name, key, given[key], signed=True) for key in ("min", "max"))
        if low > high:
            raise InputError(f"The field {name} has the min {low}, above its max {high}.")
        return high - low + 1, low
    names = given["values"]
    if not (isinstance(names, list | tuple) and names and all(isinstance(x, str) for x in names)):
        raise InputError(
            f'The values of the field {name} must be a list of names, such as ["idle", "busy"]. '
            "For integers, give min and max."
        )
    if repeated := [value for value, times in Counter(names).items() if times > 1]:
        raise InputError(f"The field {name} has the value {repeated[0]!r} twice.")
    return len(names), tuple(names)


def _shape(name: str, count: Any) -> list[int]:
    counts = count if isinstance(count, list | tuple) else [count]
    if len(counts) > _MOST_DIMENSIONS:
        raise InputError(f"The field {name} has more than {_MOST_DIMENSIONS} dimensions.")
    return [_integer(name, "count", each) for each in counts]
