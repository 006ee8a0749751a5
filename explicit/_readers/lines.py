"""Sorts the lines of a table that declares nothing into content and comments."""

import re

import numpy as np

from explicit._readers.delimiters import checked_delimiter
from explicit._readers.listing import Reading
from explicit._readers.numerals import FAILED_FORMULA
from explicit._readers.table import Rows


def content_rows(reading: Reading) -> tuple[Rows, Rows, str | None]:
    """Return the rows with content, the comments, and the delimiter if something states it."""
    rows, content = Rows.of(reading.text), reading.text.text
    stated = reading.delimiter
    if rows and (hint := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', rows.lines[0], re.IGNORECASE)):
        rows, stated = rows[1:], stated or hint[1]
    comments = rows[:0]
    if suspects := np.flatnonzero(rows.starting_with('#%/,;|"')).tolist():
        is_comment, is_kept = np.zeros(len(rows), bool), np.ones(len(rows), bool)
        marked = any(mark in content for mark in ("#", "%", "//"))
        for row in suspects:
            line = rows.lines[row]
            if marked and line.lstrip().startswith(("#", "%", "//")):
                is_comment[row] = not FAILED_FORMULA.match(line.lstrip())
                is_kept[row] = not is_comment[row]
            elif not line.strip(',;|" \t'):  # a spreadsheet's empty row
                is_kept[row] = False
        comments, rows = rows.where(is_comment), rows.where(is_kept)
    if not rows:
        raise reading.error(None, "there is no edge in the file.")
    return rows, comments, None if stated is None else checked_delimiter(stated)
