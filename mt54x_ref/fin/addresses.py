"""Who sends and who receives a message, by its headers."""

import re

_HEADERS = re.compile(r"\{1:F01(\w{12})[^{}]*+\}\s*+\{2:(?:I[0-9]{3}(\w{12})|O[0-9]{13}(\w{12}))", re.ASCII)


def sender_and_receiver(head: str) -> tuple[str, str] | None:
    """Their BICs. Block 1 has the sender of an input message, but the receiver of an output message.

    >>> sender_and_receiver("{1:F01OWNRGB2LAXXX0000000000}{2:I541CUSTCHZZX80AN}")
    ('OWNRGB2LXXX', 'CUSTCHZZ80A')
    >>> output = "{2:O5451015261216CUSTCHZZA80A00010000012612161015N}"
    >>> sender_and_receiver("{1:F01OWNRGB2LAXXX0000000000}" + output)
    ('CUSTCHZZ80A', 'OWNRGB2LXXX')
    """
    found = _HEADERS.search(head)
    if not found:
        return None
    sender, receiver = (found[1], found[2]) if found[2] else (found[3], found[1])
    return sender[:8] + sender[9:], receiver[:8] + receiver[9:]


def address_spans(head: str) -> tuple[tuple[int, int], tuple[int, int]]:
    """Where the addresses of the sender and the receiver stand, in headers that have them."""
    found = _HEADERS.search(head)
    assert found
    return (found.span(1), found.span(2)) if found[2] else (found.span(3), found.span(1))
