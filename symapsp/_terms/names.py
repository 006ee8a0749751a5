"""Values that are names, such as "idle" and "busy", and not numbers."""

from collections.abc import Sequence
from typing import Any, NoReturn

from explicit._base.errors import InputError
from symapsp._terms.term import Condition, Term, as_term, lookup


class Named:
    """The name at the position `index` in `names`. With `field`, any other name is a mistake."""

    __array_ufunc__ = None

    def __init__(self, index: Term, names: Sequence[str], field: str = "") -> None:
        self.index, self.names, self.field = index, tuple(names), field

    def among(self, names: Sequence[str]) -> Term:
        """The position in another list; -1 for a name that it lacks."""
        if self.names == tuple(names[: len(self.names)]):
            return self.index
        places = {name: place for place, name in enumerate(names)}
        return lookup(self.index, [places.get(name, -1) for name in self.names])

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, str | Named):
            self._no_number()
        other = named(other)
        a, b = (other, self) if other.field and not self.field else (self, other)
        strange = [name for name in b.names if name not in a.names]
        if a.field and (len(strange) == len(b.names) if b.field else strange):
            raise InputError(f"{a.field} is never {strange[0]!r}. Its values are: {a._listed()}.")
        return a.index == b.among(a.names)

    def __ne__(self, other: Any) -> Any:
        same: Condition = self == other
        return ~same

    def _listed(self) -> str:
        return ", ".join([*map(repr, self.names[:20]), *["..."] * (len(self.names) > 20)])

    def _no_number(self, other: Any = None) -> NoReturn:
        raise InputError(
            f"{self!r} is a name, not a number. Compare it by == or != with one of "
            f"{self._listed()}, in quotes."
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = __neg__ = _no_number
    __floordiv__ = __lt__ = __le__ = __gt__ = __ge__ = __bool__ = __index__ = _no_number
    __and__ = __rand__ = __or__ = __ror__ = __hash__ = _no_number

    def __repr__(self) -> str:
        return self.field or "This value"


def named(value: str | Named) -> Named:
    return Named(as_term(0), [value]) if isinstance(value, str) else value


def on_one_list(values: Sequence[Any]) -> tuple[list[Term], list[str], str] | None:
    """If the values are names: their positions in one list, that list, and a field that has it."""
    if not any(kinds := [isinstance(value, str | Named) for value in values]):
        return None
    if not all(kinds):
        raise InputError("A field chooses between names and numbers. Give one kind only.")
    every = [named(value) for value in values]
    names = list(dict.fromkeys(name for value in every for name in value.names))
    field = every[0].field if all(value.field for value in every) else ""
    return [value.among(names) for value in every], names, field
