"""A party on a form: one input for its BIC or participant code, and one for a name in their place."""

import re
from typing import Literal, NamedTuple

from mt54x_ref.base.english import quoted
from mt54x_ref.building.entries import BIC_FORMAT, CODE_FORMAT, Input, UnfitValueError, Values, label_of
from mt54x_ref.fin.formats import BIC

Way = Literal["bic", "code", "name"]


class Identity(NamedTuple):
    way: Way
    value: str
    scheme: str = ""


def party_inputs(name: str, label: str, sample: Identity, ways: set[Way], name_format: str) -> list[Input]:
    """`sample` is how the route's template names the party, and `ways` are all that the route takes."""
    label = label_of(name, label)
    if sample.way == "code":
        format = f"{CODE_FORMAT} {sample.scheme}" + ", or a BIC" * ("bic" in ways)
    else:
        format = BIC_FORMAT + ", or a participant code as SCHEME/CODE" * ("code" in ways)
    by_code = Input(name, label, format, "BANKGB2LXXX" if sample.way == "name" else sample.value)
    if "name" not in ways and sample.way != "name":
        return [by_code]
    example = sample.value if sample.way == "name" else "EXAMPLE BANK LTD"
    by_name = Input(f"{name}_name", f"{label}, by name", name_format, example, lines=4)
    first, second = (by_name, by_code) if sample.way == "name" else (by_code, by_name)
    second.extra, second.instead_of = True, first.name
    return [first, second]


def identity(name: str, values: Values, scheme: str) -> Identity:
    """A bare code is read as one only where the route has a `scheme`, so that a mistyped BIC is a fault."""
    value, text = values.get(name, ""), values.get(f"{name}_name", "")
    if value and text:
        raise UnfitValueError(f"{name}_name", f"A party is named in one way. Give {name} or {name}_name.")
    if text:
        return Identity("name", text)
    if re.fullmatch(BIC, value):
        return Identity("bic", value)
    if found := re.fullmatch("([A-Z0-9]{1,8})/(.+)", value):
        return Identity("code", found[2], found[1])
    if scheme:
        return Identity("code", value, scheme)
    wanted = "One has 8 or 11 capital letters or digits, of which the first six are letters."
    raise UnfitValueError(name, f"{quoted(value)} is no BIC. {wanted}")
