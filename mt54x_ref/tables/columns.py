"""The columns of a table of trades, and which of a file's rows names them."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from mt54x_ref.base.english import closest, either, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.tables.cells import column_letters

USUAL = (
    *("type", "reference", "trade_date", "settlement_date", "isin", "quantity", "account"),
    *("currency", "amount", "place", "agent", "client"),
)
FURTHER = (
    *("movement", "payment", "function", "transaction_type", "quantity_type", "description"),
    *("related_reference", "previous_reference", "common_reference", "sender", "receiver"),
    *("agent_name", "agent_account", "client_name", "client_account"),
    *("custodian", "custodian_name", "custodian_account"),
    *("intermediary1", "intermediary1_name", "intermediary1_account"),
    *("own_place", "own_agent", "own_agent_name", "own_agent_account"),
    *("place_of_trade", "place_of_trade_type", "place_of_safekeeping", "place_of_safekeeping_type"),
    *("settlement_condition", "stamp_duty", "stamp_duty_scheme", "narrative"),
)
ORIGIN = ("source", "index", "line", "verdict")
REMARKS = ("status", "reasons", "omitted", "problem")
OF_A_MESSAGE = (*ORIGIN, *USUAL, *FURTHER, *REMARKS)
"""The columns of `parse --format csv`. Programs rely on their names and order, so a new one goes last."""

ROWS_BEFORE_HEADER = 50
NO_HEADER = (
    f"no header was found in the first {ROWS_BEFORE_HEADER} rows. A table needs a row that names its "
    "columns, such as type, reference and isin; `mt54x template --format csv` prints one"
)
_ADVICE = (
    "Rename such a column, or leave it out with --ignore and its name or letter. "
    "`mt54x template --names` lists the names."
)


def key_of(heading: object) -> str:
    """What is left to compare, so that `Trade Date`, `TradeDate` and `trade_date` are one."""
    return re.sub(r"[\W_]+", "", heading[:200].casefold()) if isinstance(heading, str) else ""


_COMMON = {key_of(name): name for name in (*OF_A_MESSAGE, "hold")}


def likeness(cells: Iterable[object]) -> int:
    """How many columns a row would name if it were the header."""
    return len(_COMMON.keys() & map(key_of, cells))


def is_of_parse(headings: Iterable[object]) -> bool:
    """Whether `parse` wrote the table, so that its columns about each message need no place in a new one."""
    return "verdict" in map(key_of, headings)


def names_of(
    headings: Sequence[object],
    ignored: Collection[str],
    of_the_route: Callable[[], Iterable[str]],
    *,
    of_a_header: bool = True,
) -> list[str | None]:
    """The name of each column: None if it is ignored, and empty if it has no heading.

    Raises `Mt54xError`, which names every column that is unknown or doubled.
    """
    keys, passed_over = list(map(key_of, headings)), {key_of(name) for name in ignored} - {""}
    known = _COMMON
    if not is_of_parse(headings):  # In another table, a status may say that the trade is off.
        known = {key: name for key, name in known.items() if name not in (*ORIGIN, *REMARKS)}
    if {*keys} - {*known, *passed_over, ""}:
        known = known | {key_of(name): name for name in of_the_route()}
    names: list[str | None] = []
    places: dict[str, list[str]] = defaultdict(list)
    faults = []
    for index, (key, heading) in enumerate(zip(keys, headings, strict=True)):
        letters = column_letters(index)
        if key in passed_over or letters in ignored:
            names.append(None)
        elif key in known:
            names.append(known[key])
            places[known[key]].append(letters)
        elif heading == "" and of_a_header:
            names.append("")
        else:
            guess = closest(key, known)
            hint = f" Did you mean {known[guess]}?" if guess else ""
            place = f", column {letters}," * of_a_header
            faults.append(f"{quoted(str(heading))}{place} is unknown.{hint}")
    faults += [
        f"{name} is there more than once" + f", in columns {either(letters, 'and')}" * of_a_header + "."
        for name, letters in places.items()
        if len(letters) > 1
    ]
    if faults and not of_a_header:
        raise Mt54xError(f"the values for all rows cannot be used: {' '.join(faults)}")
    if faults:
        raise Mt54xError("\n  ".join(["the header cannot be used:", *faults, _ADVICE]))
    return names
