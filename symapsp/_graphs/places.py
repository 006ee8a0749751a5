"""Says where in a user's input an error arose."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from explicit._base.errors import InputError, LimitError

_LONG_WORD = re.compile(r"(\w{60})\w{4,}")


@contextmanager
def place(name: str) -> Iterator[None]:
    """Put the name in front of any error, and shorten the overlong names and numbers in it."""
    try:
        yield
    except (InputError, LimitError) as error:
        cause = _LONG_WORD.sub(r"\1...", str(error))
        raise type(error)(f"{name}: {cause}") from None
