"""From a form and its values to a message, with each fault tied to its input."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.base.findings import Finding, Result, Severity, Verdict
from mt54x_ref.building.entries import Entry, Input, UnfitValueError, Values
from mt54x_ref.building.forms import Form
from mt54x_ref.building.mt_entries import HEADER
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import CONFIRMATIONS


class Fault(NamedTuple):
    name: str
    """The input to correct. Empty if the fault belongs to none."""
    message: str
    severity: Severity = Severity.ERROR
    finding: Finding | None = None
    """None if the value could not be written at all, or if the doubt is the form's own."""


@dataclass(frozen=True, slots=True)
class Built:
    text: str
    """The message. Empty if a value is missing or could not be written."""
    verdict: Verdict | None
    """None if there is no message."""
    faults: tuple[Fault, ...]
    samples: dict[str, str]
    """The inputs that are left at an example, which must be replaced before the message is sent."""
    defaults: dict[str, str]
    """The inputs that are left at their default, though the route would take another value."""
    preview: str
    """The message, with an example in place of each value that is missing or could not be written."""
    _form: Form

    @property
    def names_by_line(self) -> dict[int, list[str]]:
        """The inputs that fill each line of the preview."""
        by_line = _entries_by_line(self._form, self.preview)
        return {line: [each.name for each in entry.inputs] for line, entry in by_line.items()}


@dataclass(slots=True)
class _Draft:
    values: dict[str, str]
    with_samples: bool
    faults: list[Fault] = field(default_factory=list)
    samples: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)

    def is_given(self, entry: Entry) -> bool:
        # A value that a whole table of trades has, such as the custodian's BIC, calls for no field.
        return any(self.values.get(each.name, each.default) != each.default for each in entry.inputs)

    def is_wanted(self, entry: Entry) -> bool:
        if not entry.inputs or entry.main.need == "required":
            return True
        if entry.key == HEADER:
            return self.with_samples
        return entry.main.need == "recommended" and entry.main.prescribed and not entry.owner

    def written(self, entry: Entry) -> dict[str, str]:
        replaced = {each.instead_of for each in entry.inputs if each.name in self.values}
        values = {
            each.name: self._value(each)
            for each in entry.inputs
            if each.name in self.values or not (each.extra or each.name in replaced)
        }
        while True:
            try:
                return entry.write(values)
            except UnfitValueError as unfit:
                input = next(each for each in entry.inputs if each.name == unfit.name)
                if any(fault.name == input.name for fault in self.faults):
                    return {}  # It has no example that could stand in.
                self.faults.append(Fault(input.name, str(unfit)))
                values[input.name] = "" if input.extra and len(values) > 1 else input.example

    def _value(self, input: Input) -> str:
        given = self.values.get(input.name)
        if given and input.locked and input.default not in (full_bic(given), given.rpartition("/")[2], given):
            self.faults.append(
                Fault(input.name, f"The route takes only {input.default}, not {quoted(given)}.")
            )
            return input.default
        if given:
            return given
        if (input.default or input.prescribed) and not input.locked:
            self.defaults[input.name] = input.default or input.example
        elif not input.default and self.with_samples and input.example:
            self.samples[input.name] = input.example
        elif not input.default:
            self.faults.append(Fault(input.name, f"A value is needed: {_lowered(input.format)}."))
        return input.default or input.example


def build(form: Form, values: Values, *, with_samples: bool = False) -> Built:
    """The message that has these values. An empty value counts as not given, and none is trimmed or repaired.

    `with_samples` leaves what is needed and not given at its example, where otherwise that is a fault. While
    any such sample is left, what is recommended gets one too.

    >>> from mt54x_ref.building.forms import form_of
    >>> built = build(form_of("ubs-us/dtc", 541), {"amount": "1250.50"}, with_samples=True)
    >>> ":19A::SETT//USD1250,50" in built.text, "isin" in built.samples
    (True, True)
    """
    draft = _Draft(
        {name: value.replace("\r\n", "\n") for name, value in values.items() if value}, with_samples
    )
    draft.faults += _unknown(form, draft.values)
    given = {key for entry in form.entries if draft.is_given(entry) for key in (entry.key, entry.owner)}
    texts = {e: draft.written(e) for e in form.entries if e.key in given or draft.is_wanted(e)}
    # A draft shows all that the route advises. Once it is filled in, no sample is forced on it.
    if any(each.name in draft.samples for entry in texts if entry.key != HEADER for each in entry.inputs):
        advised = (e for e in form.entries if e not in texts and e.main.need == "recommended")
        texts |= {entry: draft.written(entry) for entry in advised}
    preview = form.text([texts[entry] for entry in form.entries if entry in texts])
    result = shared_judge(form.type, form.profile)(preview)
    whole = not draft.faults
    return Built(
        text=preview if whole else "",
        verdict=result.verdict if whole else None,
        faults=(*draft.faults, *_tied(form, result, preview, draft), *_doubts(form, draft)),
        samples=draft.samples,
        defaults=draft.defaults,
        preview=preview,
        _form=form,
    )


def _entries_by_line(form: Form, text: str) -> dict[int, Entry]:
    by_key = {entry.key: entry for entry in form.entries if entry.inputs}
    return {line: by_key[key] for line, key in form.keys_by_line(text).items() if key in by_key}


def _lowered(text: str) -> str:
    return text[:1].lower() + text[1:]


def _unknown(form: Form, values: Values) -> Iterator[Fault]:
    names = form.inputs
    for name, value in values.items():
        if name == "type" and value.upper().removeprefix("MT") != form.type:
            yield Fault(name, f"The form is for type {form.type}, not {quoted(value)}.")
        elif name != "type" and name not in names:
            hint = suggestion(name, names) or f" It takes {either(names, 'and')}."
            yield Fault(name, f"Type {form.type} of {form.profile.id} takes no such value.{hint}")


def _doubts(form: Form, draft: _Draft) -> Iterator[Fault]:
    """Values that break no rule, and are hardly ever meant."""
    unwritten = {fault.name for fault in draft.faults}
    values = {name: value for name, value in draft.values.items() if name not in unwritten}
    if re.fullmatch("[0.]+", values.get("quantity", "")):
        yield Fault("quantity", "The quantity is 0, so no securities would move.", Severity.WARNING)
    name = "sender" if form.type in CONFIRMATIONS else "receiver"
    bic, own = values.get(name), form.profile.custodian_bics
    if bic and own and bic[:8] not in (*own, *form.profile.platform_bics):
        words = f"The {name} {bic} is not this route's custodian, whose BIC is {either(own)}."
        yield Fault(name, words, Severity.WARNING)


def _tied(form: Form, result: Result, text: str, draft: _Draft) -> Iterator[Fault]:
    by_line = _entries_by_line(form, text) if result.findings else {}
    unwritten, lines = {fault.name for fault in draft.faults}, text.splitlines()
    for finding in result.findings:
        entry = by_line.get(finding.line) or _entry_lacking(form, finding)
        if entry and unwritten & {each.name for each in entry.inputs}:
            continue  # It is about the example that stands in.
        start = finding.column - 1
        marked = "".join(lines[finding.line - 1 : finding.line])[start : start + finding.length]
        name = _input_meant(entry, finding, marked, draft.values).name if entry else ""
        yield Fault(name, finding.message, finding.severity, finding)


def _entry_lacking(form: Form, finding: Finding) -> Entry | None:
    """For a finding on what is missing, which stands at the end of its sequence."""
    entries = [entry for entry in form.entries if entry.inputs]
    of_rule = [entry for entry in entries if any(rule.id == finding.rule for rule in entry.rules)]
    words = f"{finding.path} {finding.message}"
    named = [entry for entry in of_rule or entries if entry.key.rpartition("::")[2] in words]
    return next(iter(named if len(named) == 1 else of_rule), None)


def _input_meant(entry: Entry, finding: Finding, marked: str, values: Values) -> Input:
    """Of the inputs of one field: the one whose value is marked, or that the finding speaks of."""
    given = [each for each in entry.inputs if each.name in values]
    for is_meant in (
        lambda each: values[each.name] == marked,
        lambda each: entry.key == HEADER and full_bic(values[each.name]) == marked[:8] + marked[9:],
        lambda each: each.name == "currency" and "currency" in finding.rule and "decimal" not in finding.rule,
        lambda each: each.choices and values[each.name] not in each.choices,
        lambda each: each.instead_of,
    ):
        if found := next(filter(is_meant, given), None):
            return found
    return entry.main
