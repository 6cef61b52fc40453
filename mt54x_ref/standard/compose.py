"""Writes fields as a message, in the order that the standard wants."""

import re
from collections.abc import Iterable, Iterator, Sequence

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.fin.formats import BIC
from mt54x_ref.standard.tables import Row, SequenceSpec, structure

Group = tuple[str, Sequence[str]]
"""A sequence's id, and fields of it as text, such as `("SETPRTY", [":95P::PSET//INSECHZZ"])`."""


class _Block:
    """One occurrence of a sequence."""

    def __init__(self) -> None:
        self.fields: list[str] = []
        self.inner: dict[str, list[_Block]] = {}


def compose(
    type: str,
    groups: Iterable[Group],
    *,
    release: int | None = None,
    sender: str | None = None,
    receiver: str | None = None,
) -> str:
    """The message with CR LF line ends: block 4 alone, or in an envelope if sender and receiver are given.

    Each group of a repeatable sequence is one occurrence of it; groups of a single sequence are merged.
    One inside a repeatable sequence, as REAS is in STAT, belongs to the latest occurrence of that.
    Fields of one row, and occurrences, keep the order given. Values are not checked.
    """
    root = structure(type, release)
    message = _Block()
    for name, fields in groups:
        spec = root.by_id.get(name)
        for field in fields:
            if not spec or field[1:3] not in spec.rows:
                raise ConversionError(
                    f"MT{type} has no field {quoted(field[:5])} in a sequence {quoted(name)}"
                )
        if spec and fields:
            block = message
            for step in root.path_to(name):
                found = block.inner.setdefault(step, [])
                if not found or (step == spec.name and spec.repeatable):
                    found.append(_Block())
                block = found[-1]
            block.fields += fields
    text = "\n".join(_lines(root, message)) + "\n"
    if sender and receiver:
        headers = f"{{1:F01{_address(sender, 'A')}0000000000}}{{2:I{type}{_address(receiver, 'X')}N}}"
        text = f"{headers}{{4:\n{text}-}}"
    return text.replace("\n", "\r\n")


def _lines(spec: SequenceSpec, block: _Block) -> Iterator[str]:
    placed = [(spec.row_for(field[1:4]), field) for field in block.fields]
    for member in spec.members:
        if isinstance(member, Row):
            yield from [field for row, field in placed if row is member]
            continue
        for inner in block.inner.get(member.name, ()):
            yield from (f":16R:{member.name}", *_lines(member, inner), f":16S:{member.name}")


def _address(bic: str, terminal: str) -> str:
    if not re.fullmatch(BIC, bic):
        raise ConversionError(f"{quoted(bic)} is no BIC of 8 or 11 characters")
    return bic[:8] + terminal + (bic[8:] or "XXX")
