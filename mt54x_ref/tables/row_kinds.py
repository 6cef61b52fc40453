"""Which message a row asks for, and the columns that MT and ISO 20022 spell differently."""

from collections.abc import Callable
from typing import Any

from mt54x_ref.base.english import either, quoted
from mt54x_ref.building.entries import UnfitValueError
from mt54x_ref.standard.kinds import KINDS, SESE_TYPES, TYPES, Syntax, types_where
from mt54x_ref.tables.cells import CellError
from mt54x_ref.tables.values import text_of

Cells = dict[str, Any]
"""The filled cells of a row, by the names of their columns."""

_FLAGS = dict.fromkeys(("Y", "YES", "TRUE", "1"), True) | dict.fromkeys(("N", "NO", "FALSE", "0"), False)
_ON_PARTS = ("PART", "NPAR", "PARC", "PARQ")


def _word(cells: Cells, name: str, take: Callable[[Cells, str, str], Any] = dict.pop) -> str:
    cell = take(cells, name, "")
    try:
        return (str(cell) if isinstance(cell, bool) else text_of(cell)).upper()
    except CellError as error:
        raise UnfitValueError(name, str(error)) from None


def take_kind(cells: Cells) -> tuple[str, Syntax | None]:
    """The type from 540 to 547, and the syntax if the row names one. Raises `UnfitValueError`."""
    given = _word(cells, "type").removeprefix("MT").lstrip(" -").removesuffix(".0").lower()
    terms = {name: word for name in ("movement", "payment") if (word := _word(cells, name))}
    if not given:
        raise UnfitValueError("type", "A value is needed, such as 541. For all rows, use --set type=541.")
    if given not in (*TYPES, *SESE_TYPES):
        wanted = f"{TYPES[0]} to {TYPES[-1]}, {either(SESE_TYPES)}"
        raise UnfitValueError("type", f"{quoted(given)} is no type that can be built. Give {wanted}.")
    types = types_where(sese=given) if given in SESE_TYPES else (given,)
    for name in ("movement", "payment"):
        words = {getattr(KINDS[type], name): None for type in types}
        if name in terms and terms[name] not in words:
            raise UnfitValueError(name, f"Type {given} takes {either(words)}, not {quoted(terms[name])}.")
        if name not in terms and len(words) > 1:
            raise UnfitValueError(name, f"A {given} needs {either(words)} here. Or give a type such as 541.")
        types = tuple(type for type in types if terms.get(name) in (None, getattr(KINDS[type], name)))
    return types[0], "sese" if given in SESE_TYPES else None


def respell(cells: Cells, syntax: Syntax) -> None:
    """So that one table serves for both syntaxes. Raises `UnfitValueError`."""
    if hold := _word(cells, "hold"):
        if hold not in _FLAGS:
            raise UnfitValueError("hold", f"{quoted(hold)} is neither Y nor N.")
        function = _word(cells, "function", dict.get)
        if function not in ("", "NEWM") and (function == "PREA") != _FLAGS[hold]:
            raise UnfitValueError("hold", f"{quoted(hold)} contradicts the function {quoted(function)}.")
        cells |= {"function": "PREA"} if _FLAGS[hold] else {}
    if syntax == "mt":
        if "partial_settlement" in cells and "settlement_condition" not in cells:
            cells["settlement_condition"] = cells.pop("partial_settlement")
        return
    if (function := _word(cells, "function")) == "PREA":
        cells["hold"] = "true"
    elif function not in ("", "NEWM"):
        raise UnfitValueError(
            "function", f"In ISO 20022 only NEWM and PREA are built, not {quoted(function)}."
        )
    if _word(cells, "settlement_condition", dict.get) in _ON_PARTS and "partial_settlement" not in cells:
        cells["partial_settlement"] = cells.pop("settlement_condition")
