"""The form of one route and message type: which values it takes, and which of them it needs."""

from collections import Counter
from collections.abc import Iterable, Set
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.resources import PACKAGE
from mt54x_ref.building.entries import Entry, Input, Need, names_table
from mt54x_ref.building.limits import route_rules
from mt54x_ref.building.mt_entries import HEADER, mt_entries, mt_keys_by_line, mt_text
from mt54x_ref.building.xml_entries import xml_entries, xml_keys_by_line, xml_text
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.judging.templates import template
from mt54x_ref.markets.file_format import read_profile_file
from mt54x_ref.markets.loader import resolve
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import ProfileName, load_profile
from mt54x_ref.standard.kinds import DELIVERING_CHAIN, RECEIPTS, RECEIVING_CHAIN, TYPES, Syntax, known_type

# No trade settles without these, whatever a schema lets pass.
_ESSENTIAL = ("isin", "quantity", "account", "place", "agent", "amount", "settlement_date")
# Any other code in a template, such as the kind of market, is a sample unless a rule prescribes it.
_WITH_A_USUAL_VALUE = ("function", "quantity_type", "transaction_type", "sender", "receiver")


@dataclass(frozen=True, eq=False)
class Form:
    profile: Profile
    type: str
    syntax: Syntax
    entries: tuple[Entry, ...]

    @cached_property
    def inputs(self) -> dict[str, Input]:
        """By name."""
        return {input.name: input for entry in self.entries for input in entry.inputs}

    def text(self, texts: Iterable[dict[str, str]]) -> str:
        """The message that has what these entries wrote."""
        merged = {key: text for each in texts for key, text in each.items()}
        return (mt_text if self.syntax == "mt" else xml_text)(self.type, merged)

    def keys_by_line(self, text: str) -> dict[int, str]:
        return mt_keys_by_line(text) if self.syntax == "mt" else xml_keys_by_line(self.type, text)


def form_of(profile: ProfileName, type: str | int, syntax: Syntax | None = None) -> Form:
    """Raises `ProfileError` if the profile does not offer the type or the syntax.

    >>> place = form_of("ubs-us/dtc", 541).inputs["place"]
    >>> place.locked, place.default
    (True, 'DTCYUS33XXX')
    """
    return _form(load_profile(profile), known_type(type), syntax)


def form_with(form: Form, names: Set[str]) -> Form:
    """The form, with the further fields that these names call for, as far as the route takes them."""
    if names <= form.inputs.keys():
        return form
    for start in names_table()["on_request"][form.syntax]:
        if any(name.startswith(start) and name not in form.inputs for name in names):
            form = _widened(form, start)
    return form


@lru_cache(maxsize=256)
def _widened(form: Form, start: str) -> Form:
    own_agent = (RECEIVING_CHAIN if form.type in RECEIPTS else DELIVERING_CHAIN)[0]
    fields = {
        field.replace("{own_agent}", own_agent): text.replace("{own_agent}", own_agent)
        for field, text in names_table()["on_request"][form.syntax][start].items()
    } | dict(form.profile.template_fields)
    with suppress(ProfileError):
        return _form(replace(form.profile, template_fields=fields), form.type, form.syntax)
    return form


@cache
def standard_profile() -> Profile:
    """A route without rules."""
    file = PACKAGE / "building/data/standard.toml"
    return resolve(read_profile_file(file.name, file.read_text(encoding="utf-8")))


@lru_cache(maxsize=64)
def _form(profile: Profile, type: str, syntax: Syntax | None) -> Form:
    if type not in TYPES:
        raise ProfileError(f"MT{type} has no form; there is one for each instruction and confirmation")
    text = template(profile, type, syntax=syntax)
    syntax = "sese" if is_xml(text) else "mt"
    make = mt_entries if syntax == "mt" else xml_entries
    entries = list(make(profile, type, text, route_rules(profile, type, syntax)))
    keys = {entry.key for entry in entries}
    form = Form(profile, type, syntax, _with_owners([e for e in entries if not e.owner or e.owner in keys]))
    for entry, need in _needs(form).items():
        for input in entry.inputs:
            input.need = "optional" if input.extra else need
            if not input.prescribed and input.name not in _WITH_A_USUAL_VALUE:
                input.default = ""
            if need != "required":
                input.locked = input.locked and input is not entry.main
        if need != "required" and entry.key != HEADER:
            entry.main.default = ""  # Or the field would be in every message.
    return form


def _with_owners(entries: list[Entry]) -> tuple[Entry, ...]:
    """Each party is followed by what belongs to it."""
    position = {entry.key: at for at, entry in enumerate(entries)}
    return tuple(sorted(entries, key=lambda entry: (position[entry.owner or entry.key], bool(entry.owner))))


def _needs(form: Form) -> dict[Entry, Need]:
    """Asks the judge what it says to the template without each entry, so that no rule is read twice."""
    judge = shared_judge(form.type, form.profile)
    kept = {
        entry: entry.write({each.name: each.example for each in entry.inputs if not each.extra})
        for entry in form.entries
        if entry.in_template
    }

    def objections(without: Entry | None) -> Counter[Severity]:
        gone = without.key if without else None
        texts = (each for entry, each in kept.items() if gone not in (entry.key, entry.owner))
        return Counter(finding.severity for finding in judge(form.text(texts)).findings)

    needs: dict[Entry, Need] = {entry: "optional" for entry in form.entries if entry.inputs}
    before = objections(None)
    for entry in [entry for entry in reversed(kept) if entry.inputs]:
        added = objections(entry) - before
        if added[Severity.ERROR] or added[Severity.REPAIR] or entry.main.name in _ESSENTIAL:
            needs[entry] = "required"
        elif added[Severity.WARNING] or entry.key == HEADER:
            needs[entry] = "recommended"
        else:
            kept = {each: texts for each, texts in kept.items() if entry.key not in (each.key, each.owner)}
    for entry in needs:
        owner = next((each for each in needs if each.key == entry.owner), None)
        if owner and needs[entry] == "required" and needs[owner] != "required":
            needs[entry] = needs[owner]
    return needs
