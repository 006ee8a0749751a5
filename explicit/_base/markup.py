"""XML from a stranger, streamed through expat: no entities, a bounded depth, errors with lines."""

from abc import ABC, abstractmethod
from xml.parsers import expat

from explicit._base.errors import InputError
from explicit._base.text import MAX_DEPTH, Text


class Markup(ABC):
    """A reader of one XML format. It is told of each element, without its namespace prefix."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.parser = expat.ParserCreate("utf-8")
        self._skipped = self._depth = 0

    @abstractmethod
    def start(self, tag: str, given: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self) -> None: ...

    def line(self) -> int:
        return self.parser.CurrentLineNumber + self._skipped

    def error(self, message: str) -> InputError:
        return self.text.error(self.line(), message)

    def read(self) -> None:
        content = self.text.text.lstrip()
        self._skipped = self.text.line_at(len(self.text.text) - len(content)) - 1
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity
        try:
            self.parser.Parse(content.encode(errors="replace"), True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise self.error(f"the XML is faulty or cut short ({cause}).") from None

    def _start(self, tag: str, given: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self.text.check_depth(self.line(), self._depth)
        self.start(tag.rpartition(":")[2], given)

    def _end(self, _tag: str) -> None:
        self._depth -= 1
        self.end()

    def _refuse_entity(self, *_declaration: object) -> None:
        raise self.error("XML entities are refused, since they can grow without limit.")
