"""A reader to fuzz."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mt54x_ref import Mt54xError
from mt54x_ref.inputs.decoding import decode


class Target(NamedTuple):
    check: Callable[[bytes], None]
    seeds: Callable[[], Sequence[str | bytes]]
    longest: int = 6000


def on_text(check: Callable[[str], None]) -> Callable[[bytes], None]:
    """For a reader that is given text, once the bytes are decoded."""

    def check_bytes(data: bytes) -> None:
        try:
            text = "".join(decode([data]))
        except Mt54xError:
            return
        check(text)

    return check_bytes


def files_in(text: str) -> dict[str, str]:
    """Several files as one text: each has its name on its first line, and a form feed parts them."""
    return dict(each.partition("\n")[::2] for each in text.split("\f"))
