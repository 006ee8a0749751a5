"""The Markdown tables that every benchmark prints, and that record.py puts into the manual."""

from collections.abc import Iterable, Sequence
from typing import Any


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    """Print each row as soon as it is there, under a line of text if there is a title."""
    if title:
        print(title, end="\n\n")
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()
