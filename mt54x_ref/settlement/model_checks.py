"""Checks the types in a model that a user built. What the readers build never passes here."""

import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from typing import Any, get_type_hints

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.type_checks import WrongTypeError, conformed, wrong_type
from mt54x_ref.settlement.mapping import GROUPS, mapping
from mt54x_ref.settlement.model import Code, Confirmation, Instruction, IssuedCode, Settlement

_DAYS_OR_CODES = ("trade_date", "settlement_date", "effective_date", "late_delivery_date")
_GROUP_OF = {Instruction: "message", Confirmation: "message"} | {kind: name for name, kind in GROUPS.items()}


def checked_settlement(settlement: Settlement) -> Settlement:
    """Raises `ConversionError` for the first attribute of a wrong type, at any depth."""
    try:
        checked: Settlement = conformed(settlement, Settlement, "", _attributes)
        for name in _DAYS_OR_CODES:
            value = getattr(checked, name, None)
            if isinstance(value, str) and not re.fullmatch("[A-Z]{4}", value):
                raise wrong_type(
                    name, value, "a datetime.date, a datetime.datetime or a code of four letters"
                )
    except WrongTypeError as wrong:
        raise ConversionError(str(wrong)) from None
    return checked


@cache
def _attributes(kind: type) -> Mapping[str, Any]:
    """The annotations, widened to all that a message may hold, and so `read_settlement` may give."""
    if not is_dataclass(kind):
        return {}
    hints = get_type_hints(kind)
    wanted = {field.name: hints[field.name] for field in fields(kind) if field.name != "omitted"}
    group = next((name for known, name in _GROUP_OF.items() if issubclass(kind, known)), "")
    for row in mapping().get(group, ()):
        if row.model in wanted and row.shape == "moment" and row.tag == "98a":
            wanted[row.model] |= datetime | Code if row.model in _DAYS_OR_CODES else datetime
        elif row.model in wanted and row.shape == "code" and row.tag.startswith("22") and not row.many:
            wanted[row.model] |= IssuedCode
    if "created" in wanted:
        wanted["created"] |= datetime
    return wanted
