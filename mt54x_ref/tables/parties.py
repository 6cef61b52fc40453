"""A cell that identifies a party: a BIC or a participant code, and not a name that looks like one."""

import re
from collections.abc import Iterator, Mapping

from mt54x_ref.base.english import quoted
from mt54x_ref.base.findings import Severity
from mt54x_ref.building.entries import BIC_FORMAT, CODE_FORMAT, Input
from mt54x_ref.standard.identifiers import full_bic, is_country
from mt54x_ref.tables.built_rows import RowFault
from mt54x_ref.tables.cells import CellError

_WITH_SCHEME = re.compile("[A-Z0-9]{1,8}/.+")
# Few words go on as BICs often do: with a doubled letter, the country again, or the branch XXX.
_LIKE_A_WORD = re.compile(r"[A-Z]{4}([A-Z]{2})(?!\1|([A-Z])\2)[A-Z]{2}(?!XXX)(?:[A-Z]{3})?")


def is_party(input: Input) -> bool:
    return input.format.startswith((BIC_FORMAT, CODE_FORMAT))


def identifier_in(text: str, name: str, inputs: Mapping[str, Input]) -> str:
    """In capitals, unless a scheme in capitals comes first. Raises `CellError` for what looks like a name."""
    if _WITH_SCHEME.fullmatch(text):
        return text
    is_mixed = text not in (text.upper(), text.lower())
    if is_mixed or " " in text:
        cause = "mixes capital and small letters" if is_mixed else "has a blank"
        raise CellError(
            f"{quoted(text)} {cause}, so it is not taken for a BIC or a code. "
            f"Write one in capitals, without blanks. {_for_a_name(name, inputs)}"
        )
    return text.upper() if text.isascii() else text


def doubts_on_parties(values: Mapping[str, str], inputs: Mapping[str, Input]) -> Iterator[RowFault]:
    """Only the directory of BICs could tell CITIBANK from a BIC, so these are warnings."""
    for name, value in values.items():
        if not is_party(inputs[name]):
            continue
        if value != value.upper():
            yield RowFault(name, Severity.WARNING, f"The small letters of {quoted(value)} are kept.")
        elif (found := _LIKE_A_WORD.fullmatch(value)) and is_country(country := found[1]):
            place = values.get("place", inputs["place"].default) if "place" in inputs else ""
            at_home = country in (values.get("isin", "")[:2], place[4:6] * (name != "place"))
            if not at_home and full_bic(value) not in (inputs[name].example, *inputs[name].choices):
                words = f"{quoted(value)} is taken for a BIC of the country {country}, but may be a name."
                yield RowFault(name, Severity.WARNING, f"{words} {_for_a_name(name, inputs)}")


def _for_a_name(name: str, inputs: Mapping[str, Input]) -> str:
    if f"{name}_name" in inputs:
        return f"A name goes in the column {name}_name."
    return f"There is no {name}_name under this profile, in this syntax."
