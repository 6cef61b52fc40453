"""A view on a stream of text that holds a few million characters at most, and knows its lines."""

from collections.abc import Iterable, Sequence

from mt54x_ref.base.explained_patterns import pattern
from mt54x_ref.inputs import limits

# A CR that ends a line by itself.
_LONE_RETURN = pattern(r"\r[^\n]", "A\r\nB«\rC»")


class Window:
    def __init__(self, chunks: Iterable[str]) -> None:
        self.text = ""
        self.position = 0
        """How far `text` has been read."""
        self._source = iter(chunks)
        self._more = True
        self._line, self._column, self._counted = 1, 1, 0

    @property
    def last_start(self) -> int:
        """The last position from which `text` surely reaches a whole message."""
        return len(self.text) - limits.LOOKAHEAD if self._more else len(self.text)

    def fill(self) -> None:
        """Makes `text` reach a whole message beyond `position`. Earlier offsets are void after it."""
        if self.position <= self.last_start:
            return
        self.place(self.position)
        kept = min(self.position, limits.LONGEST_HEADERS)  # A record may state a type before its message.
        pieces = [self.text[self.position - kept :]]
        size = len(pieces[0])
        for chunk in self._source:
            pieces.append(chunk)
            size += len(chunk)
            if size >= 2 * limits.LOOKAHEAD:
                break
        else:
            self._more = False
        self.text = "".join(pieces)
        self.position = self._counted = kept

    def abandon(self) -> None:
        """Gives up the rest of the stream."""
        self.position, self._more = len(self.text), False

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset in `text`. Offsets must be asked for in order."""
        place = self._line, self._column = advance(
            self._line, self._column, self.text[self._counted : offset]
        )
        self._counted = offset
        return place

    def places(self, offsets: Sequence[int]) -> list[tuple[int, int]]:
        """As `place` for each, but quicker."""
        first, text, previous = self.place(offsets[0]), self.text, offsets[0]
        if _LONE_RETURN.search(text, previous, offsets[-1] + 1):
            return [first, *map(self.place, offsets[1:])]
        line, column = first
        places = [first]
        for offset in offsets[1:]:
            if text[offset - 1] == "\n":
                column = 1
            elif line_start := text.rfind("\n", previous, offset) + 1:
                column = offset - line_start + 1
            else:
                column += offset - previous
            line += text.count("\n", previous, offset)
            previous = offset
            places.append((line, column))
        self._line, self._column, self._counted = line, column, previous
        return places


def advance(line: int, column: int, text: str) -> tuple[int, int]:
    """The line and column after a text that starts at these.

    >>> advance(1, 5, "ab"), advance(1, 5, "ab\\r\\nc")
    ((1, 7), (2, 2))
    """
    breaks = text.count("\n")
    if "\r" in text:
        breaks += text.count("\r") - text.count("\r\n")
    if not breaks:
        return line, column + len(text)
    if text[-1] == "\n":
        return line + breaks, 1
    return line + breaks, len(text) - max(text.rfind("\n"), text.rfind("\r"))
