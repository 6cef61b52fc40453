"""The eight message types and the standards releases."""

from typing import Literal

from mt54x_ref.errors import Mt54xError
from mt54x_ref.wording import quoted

Syntax = Literal["mt", "sese"]

INSTRUCTIONS = ("540", "541", "542", "543")
CONFIRMATIONS = ("544", "545", "546", "547")
TYPES = INSTRUCTIONS + CONFIRMATIONS
RECEIPTS = ("540", "541", "544", "545")
AGAINST_PAYMENT = ("541", "543", "545", "547")
RELEASES = range(2016, 2027)
NEWEST = RELEASES[-1]

# From the depository outwards.
DELIVERING_CHAIN = ("DEAG", "DEI2", "DEI1", "DECU", "SELL")
RECEIVING_CHAIN = ("REAG", "REI2", "REI1", "RECU", "BUYR")

_GROUPS = {"all": TYPES, "instructions": INSTRUCTIONS, "confirmations": CONFIRMATIONS}


def types_in(words: str) -> tuple[str, ...]:
    """The types meant by `all`, `instructions`, `confirmations` or a list such as `540 542`."""
    return _GROUPS.get(words) or tuple(words.split())


def type_with(*, confirmation: bool, receipt: bool, against_payment: bool) -> str:
    return TYPES[4 * confirmation + 2 * (not receipt) + against_payment]


def partner_type(type: str) -> str:
    """The confirmation of an instruction, and the reverse."""
    return TYPES[(TYPES.index(type) + len(INSTRUCTIONS)) % len(TYPES)]


def sese_type(type: str) -> str:
    return "sese.025" if type in CONFIRMATIONS else "sese.023"


def type_name(type: str) -> str:
    """`MT541` for `541`. The name of an ISO 20022 message stays as it is."""
    return f"MT{type}" if type.isdigit() else type


def counterparty_chain(type: str) -> tuple[str, ...]:
    """The qualifiers of the other side's parties, which a message of this type must name."""
    return DELIVERING_CHAIN if type in RECEIPTS else RECEIVING_CHAIN


def settled_qualifier(type: str) -> str:
    """The qualifier of the quantity and of the settlement amount."""
    return "ESTT" if type in CONFIRMATIONS else "SETT"


def type_title(type: str) -> str:
    action = "Receive" if type in RECEIPTS else "Deliver"
    payment = "against payment" if type in AGAINST_PAYMENT else "free"
    return f"{action} {payment}{' confirmation' if type in CONFIRMATIONS else ''}"


def known_type(given: str | int) -> str:
    """`541`, `"541"` or `"MT541"` as `"541"`."""
    type = str(given).upper().removeprefix("MT")
    if type not in TYPES:
        raise Mt54xError(f"{quoted(str(given))} is no settlement message type; give one from 540 to 547")
    return type


def known_release(given: int | None) -> int:
    if given is not None and given not in RELEASES:
        raise Mt54xError(f"no tables for the release {given!r}; give a year from {RELEASES[0]} to {NEWEST}")
    return given or NEWEST
