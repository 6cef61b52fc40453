"""From the cells of one row to its checked message, through the builder that the site's form uses."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.findings import Severity
from mt54x_ref.building.entries import UnfitValueError
from mt54x_ref.building.forms import Form, form_of, form_with
from mt54x_ref.building.messages import Built, build
from mt54x_ref.markets.profile import Profile
from mt54x_ref.standard.currencies import decimals_of_currency, was_currency
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, CONFIRMATIONS, Syntax
from mt54x_ref.tables.built_rows import BuiltRow, RowFault
from mt54x_ref.tables.cells import CellError, Number
from mt54x_ref.tables.currency_signs import contradicting_sign
from mt54x_ref.tables.disk_map import DiskMap
from mt54x_ref.tables.parties import doubts_on_parties
from mt54x_ref.tables.row_kinds import Cells, respell, take_kind
from mt54x_ref.tables.values import Spelling, value_of
from mt54x_ref.tables.xlsx_numbers import words_of

_ERROR, _WARNING, _INFO = Severity.ERROR, Severity.WARNING, Severity.INFO
_AS_A_FLOAT = re.compile(r"[0-9]+\.0")


class RowBuilder:
    """Builds the rows of one table, and remembers their references in `seen`."""

    def __init__(self, profile: Profile, syntax: Syntax | None, seen: DiskMap) -> None:
        self._profile, self._syntax, self._seen = profile, syntax, seen

    def names(self) -> Iterator[str]:
        """Of every input that some form of the route has."""
        for syntax in self._profile.syntaxes:
            for type in self._profile.types:
                with suppress(ProfileError):
                    yield from form_of(self._profile, type, syntax).inputs

    def __call__(
        self,
        number: int,
        cells: Cells,
        spelling: Spelling,
        headings: Mapping[str, str],
        *,
        on_trial: bool = False,
    ) -> BuiltRow:
        """`headings` are by name. The reference of a row `on_trial` is neither looked up nor remembered."""
        try:
            form = self._form(cells)
        except UnfitValueError as unfit:
            reference = cells.get("reference")
            refusal = RowFault(unfit.name, _ERROR, str(unfit))
            return BuiltRow(number, reference if isinstance(reference, str) else "", None, (refusal,))
        faults = list(_without_a_place(cells, form))
        values = {}
        for name, cell in cells.items():
            try:
                values[name] = value_of(cell, name, form.inputs, spelling, in_mt=form.syntax == "mt")
            except CellError as error:
                faults.append(RowFault(name, _ERROR, str(error)))
        if "amount" in values:
            values["amount"] = _without_idle_zeros(values["amount"], values.get("currency", ""))
        faults += _other_currencies(form, cells, values, headings)
        if not on_trial:
            faults += self._repetition(number, form, values)
        built = build(form, values)
        unusable = {fault.column for fault in faults if fault.severity is _ERROR}
        is_whole = bool(built.text) and not unusable
        for fault in built.faults:
            # A message with a gap is judged with an example in it, of which a warning may speak.
            if fault.name not in unusable and (is_whole or fault.severity is _ERROR):
                rule = fault.finding.rule if fault.finding else None
                faults.append(RowFault(fault.name, fault.severity, fault.message, rule))
        if not is_whole:
            return BuiltRow(number, values.get("reference", ""), None, tuple(faults))
        text = built.text if built.text.endswith("\n") else built.text + "\r\n"
        remarks = _remarks(form, values, built)
        return BuiltRow(number, values.get("reference", ""), built.verdict, (*faults, *remarks), text)

    def _form(self, cells: Cells) -> Form:
        type, syntax = take_kind(cells)
        try:
            form = form_of(self._profile, type, self._syntax or syntax)
        except ProfileError as error:
            raise UnfitValueError("type", f"{error}.") from None
        respell(cells, form.syntax)
        return form_with(form, cells.keys())

    def _repetition(self, number: int, form: Form, values: dict[str, str]) -> Iterator[RowFault]:
        """A custodian takes a second message with one reference for a duplicate, or books the trade twice."""
        reference = values.get("reference", "NONREF")
        key = ascii((form.type in CONFIRMATIONS, values.get("sender", "")[:8], reference))
        if reference != "NONREF" and not self._seen.add(key, number):
            words = f"{quoted(reference)} is the reference of row {self._seen.get(key)} too."
            yield RowFault("reference", _ERROR, f"{words} Each message needs its own.")


def _without_a_place(cells: Cells, form: Form) -> Iterator[RowFault]:
    """Takes out the cells for which the form has no input. One that says nothing of the trade is no error."""
    for name in [name for name in cells if name not in form.inputs]:
        del cells[name]
        if name in ("sender", "receiver"):
            yield RowFault(name, _INFO, "It is not used, since an XML document is written without a header.")
        elif name == "own_place" and form.syntax == "mt":
            yield RowFault(
                name, _WARNING, "It is not used, since an MT names only the other side's depository."
            )
        elif name in ("amount", "currency") and form.type not in AGAINST_PAYMENT:
            words = f"Type {form.type} is free of payment"
            if name == "amount":
                yield RowFault(name, _ERROR, f"{words}. Empty the cell, or give a type against payment.")
            else:
                yield RowFault(name, _WARNING, f"{words}, so the currency is not used.")
        else:
            words = f"The form for type {form.type} has no place for it under this profile, in this syntax."
            yield RowFault(name, _ERROR, f"{words} `mt54x template --names` lists what it takes.")


def _other_currencies(
    form: Form, cells: Cells, values: dict[str, str], headings: Mapping[str, str]
) -> Iterator[RowFault]:
    for name, cell in cells.items():
        column = "currency" if name == "amount" else f"{name}_currency"
        if column in form.inputs and was_currency(
            currency := values.get(column, form.inputs[column].default)
        ):
            format = words_of(cell.format) if isinstance(cell, Number) else ""
            for place, text in (("heading", headings.get(name, "")), ("cell's format", format)):
                if sign := contradicting_sign(text, currency):
                    words = f"The {place} shows {sign}, but the currency is {currency}."
                    yield RowFault(name, _ERROR, f"{words} Correct the one that is wrong.")


def _without_idle_zeros(amount: str, currency: str) -> str:
    """A database pads 12.5 to 12.5000, which has more decimals than the network allows the currency."""
    whole, _, decimals = amount.partition(".")
    allowed = decimals_of_currency(currency)
    if allowed is None or decimals[allowed:].strip("0"):
        return amount
    return f"{whole}.{decimals[:allowed]}".removesuffix(".")


def _remarks(form: Form, values: dict[str, str], built: Built) -> Iterator[RowFault]:
    if values.get("amount", "").startswith("-"):
        words = "A minus sign makes the cash move the same way as the securities. An ordinary trade has none."
        yield RowFault("amount", _WARNING, words)
    for name, value in values.items():
        if name.endswith(("account", "reference")) and _AS_A_FLOAT.fullmatch(value):
            yield RowFault(name, _WARNING, "It ends in .0, as if a program had taken it for a number.")
    yield from doubts_on_parties(values, form.inputs)
    for name, value in built.defaults.items():
        if name != "function":
            yield RowFault(name, _INFO, f"No value is given, so it is {value}.")
    if form.syntax == "mt" and not built.text.startswith("{"):
        yield RowFault("sender", _INFO, "No value is given, so the message has no header, only its fields.")
