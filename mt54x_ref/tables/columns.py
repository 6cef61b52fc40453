"""The columns of a table of trades, and which of a file's rows names them."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from mt54x_ref.base.english import closest, either, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.tables.cells import Unreadable, column_index, column_letters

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

# Any one of these tells a table of `parse`, from which the others may have been deleted.
_MARKS_OF_PARSE = ({"verdict"}, {"omitted"}, {"source", "index", "line"}, {"status", "reasons", "problem"})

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
    keys = set(map(key_of, headings))
    return any(mark <= keys for mark in _MARKS_OF_PARSE)


def ignored_columns(headings: Sequence[object], ignore: Collection[str]) -> set[int]:
    """From 0. A word is a column's letter only if it is no column's name.

    >>> ignored_columns(["isin", "hold", "B"], ["B"]), ignored_columns(["isin", "hold"], ["B"])
    ({2}, {1})
    """
    keys, found = list(map(key_of, headings)), set()
    for word in ignore:
        if named := {index for index, key in enumerate(keys) if key and key == key_of(word)}:
            found |= named
        elif re.fullmatch("[A-Z]{1,3}", word):
            found.add(column_index(word))
    return found


def names_of(
    headings: Sequence[object],
    ignored: Collection[int],
    of_the_route: Callable[[], Iterable[str]],
    *,
    of_a_header: bool = True,
) -> list[str | None]:
    """The name of each column: None if it is ignored, and empty if it has no heading.

    Raises `Mt54xError`, which names every column that is unknown or doubled.
    """
    keys = list(map(key_of, headings))
    known = _COMMON
    if not is_of_parse(headings):  # In another table, a status may say that the trade is off.
        known = {key: name for key, name in known.items() if name not in (*ORIGIN, *REMARKS)}
    if {key for index, key in enumerate(keys) if index not in ignored} - {*known, ""}:
        known = known | {key_of(name): name for name in of_the_route()}
    names: list[str | None] = []
    places: dict[str, list[str]] = defaultdict(list)
    faults = []
    for index, (key, heading) in enumerate(zip(keys, headings, strict=True)):
        letters = column_letters(index)
        if index in ignored:
            names.append(None)
        elif isinstance(heading, Unreadable):
            faults.append(f"Column {letters} has no usable heading. {heading.cause}")
        elif key in ("quantity", "amount") and re.search("[%‰\uff05]", str(heading)):
            faults.append(f"{quoted(str(heading))} names a percentage, but the {key} is a plain number.")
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
