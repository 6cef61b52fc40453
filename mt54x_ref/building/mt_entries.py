"""The entries of a form for an MT, and the message that their texts make."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from mt54x_ref.base.english import quoted
from mt54x_ref.building import entries
from mt54x_ref.building.entries import Entry, Input, UnfitValueError, Values, label_of
from mt54x_ref.building.limits import RouteRules, spelt_out
from mt54x_ref.building.parties import Identity, Way, identity, party_inputs
from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.fin.field import Field, plain_parts, split_tag
from mt54x_ref.fin.formats import BIC, X_SET, Format, Part, format_of
from mt54x_ref.markets.content_words import in_a_sentence, selector_of
from mt54x_ref.markets.pattern_parts import split_field, tokens_of
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.markets.placeholders import for_type, mirrored
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.targets import HEADER_FIELDS
from mt54x_ref.standard.codes import code_list, function_codes
from mt54x_ref.standard.compose import compose
from mt54x_ref.standard.glossary import code_name, field_name, qualifier_name
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import DELIVERING_CHAIN, RECEIVING_CHAIN, counterparty_chain
from mt54x_ref.standard.reading import read_message
from mt54x_ref.standard.releases import IN_FORCE
from mt54x_ref.standard.tables import structure

HEADER = "header"
_ROLES = ("agent", "intermediary2", "intermediary1", "custodian", "client")
_WAYS: dict[str, Way] = {"95P": "bic", "95R": "code", "95Q": "name"}
_NUMBERS = ("amount", "quantity", "price", "rate")
_CODES = ("code", "function", "scheme")
_EXAMPLES = {
    **dict.fromkeys(_NUMBERS, "12.5"),
    "date": "2026-10-05",
    "bic": "BANKGB2LXXX",
    "currency": "EUR",
    "country": "GB",
    "count": "030",
    "account": "12345678",
    "reference": "REFERENCE1",
    "description": "EXAMPLE HOLDINGS",
    "lines": "SAMPLE TEXT",
}


class Spot(NamedTuple):
    """Where a field stands, in whichever option."""

    sequence: str
    holder: str
    """The party in whose block it is."""
    number: str
    qualifier: str

    @property
    def key(self) -> str:
        holder, qualifier = self.holder and f"[{self.holder}]", self.qualifier and f"::{self.qualifier}"
        return f"{self.sequence}{holder}/{self.number}{qualifier}"

    @staticmethod
    @lru_cache(maxsize=512)
    def of(key: str) -> "Spot":
        found = re.fullmatch(r"(\w+)(?:\[(\w+)\])?/(\d\d)(?:::(\w+))?", key)
        assert found, key
        return Spot(*found.groups(""))

    def is_named_by(self, field: str, option: str = "") -> bool:
        selector = selector_of(field)
        return bool(
            selector
            and (selector.sequence, selector.number) == (self.sequence, self.number)
            and (not option or selector.option in ("a", option))
            and (not selector.qualifiers or self.qualifier in selector.qualifiers)
            and (not selector.holding or (self.holder or self.qualifier) in selector.holding)
        )


def mt_entries(profile: Profile, type: str, template: str, route: RouteRules) -> Iterator[Entry]:
    yield _header(profile, template, route)
    samples = dict(_fields(template))
    offered = dict(samples)
    for spot, sample in _further(type, route):
        offered.setdefault(spot, sample)
    for spot, sample in offered.items():
        about = route.about(partial(spot.is_named_by, option="" if spot.number == "95" else sample.tag[2]))
        if spot in samples or not about.about(partial(spot.is_named_by, option=sample.tag[2])).unwanted:
            make = _party if sample.tag in _WAYS else _field
            entry = make(type, spot, sample, about)
            entry.rules, entry.in_template = [rule for _, rule in about.rules], spot in samples
            entry.owner = Spot(spot.sequence, "", "95", spot.holder).key if spot.holder else ""
            yield entry


def mt_text(type: str, texts: dict[str, str]) -> str:
    blocks: dict[tuple[str, str], list[str]] = {}
    for key in (key for key in texts if key != HEADER):
        spot = Spot.of(key)
        owner = spot.holder or spot.qualifier if structure(type).by_id[spot.sequence].repeatable else ""
        blocks.setdefault((spot.sequence, owner), []).append(texts[key])
    order = (*dict.fromkeys((*counterparty_chain(type), *DELIVERING_CHAIN, *RECEIVING_CHAIN)), "PSET")
    keys = sorted(blocks, key=lambda key: order.index(key[1]) if key[1] in order else -1)
    sender, _, receiver = texts.get(HEADER, "").partition(" ")
    return compose(type, [(key[0], blocks[key]) for key in keys], sender=sender, receiver=receiver)


def mt_keys_by_line(text: str) -> dict[int, str]:
    keys = {1: HEADER} if text.startswith("{") else {}
    for spot, field in _fields(text):
        keys |= dict.fromkeys(range(field.line, field.line + field.value.count("\n") + 1), spot.key)
    return keys


def _fields(text: str) -> Iterator[tuple[Spot, Field]]:
    for sequence in read_message(text).root.walk():
        is_party = sequence.name.endswith("PRTY") and sequence.fields
        party = (sequence.fields[0].qualifier or "") if is_party else ""
        for at, field in enumerate(sequence.fields):
            yield Spot(sequence.name, party if at else "", field.tag[:2], field.qualifier or ""), field


def _further(type: str, route: RouteRules) -> Iterator[tuple[Spot, Field]]:
    """The fields that the template may lack, each with a sample or its tag alone. The first counts."""
    wishes = [(for_type(field, type), "") for field in entries.names_table()["offered"]["mt"]]
    for field, rule in route.rules:
        patterns = rule.require or rule.allow
        if rule.require is not None or patterns or not (rule.checkable or rule.ignored):
            text = rule.example or (Pattern(for_type(patterns[0], type)).sample if patterns else "")
            wishes.append((field, for_type(text, type)))
    for field, text in sorted(wishes, key=lambda wish: not wish[1]):
        selector = selector_of(field)
        spec = structure(type).by_id.get(selector.sequence) if selector else None
        if not selector or not spec or len(selector.qualifiers) != 1:
            continue
        (qualifier,), number = selector.qualifiers, selector.number
        slot = spec.slot_for(number, qualifier)
        opens_block = number in ("19", "20", "95") and qualifier not in ("ALTE", "PROC")
        if not slot or (spec.repeatable and opens_block == (len(selector.holding) == 1)):
            continue
        options = slot.options.get(qualifier, "")
        option = selector.option if selector.option != "a" else "P" if "P" in options else options[:1]
        sample = Field(*split_tag(text))
        if not sample.parts or sample.qualifier != qualifier:
            sample = Field(number + option, "")
        if format_of(sample.tag) and sample.tag[2] in options:
            yield Spot(selector.sequence, "".join(selector.holding), number, qualifier), sample


def _header(profile: Profile, template: str, route: RouteRules) -> Entry:
    def write(values: Values) -> dict[str, str]:
        for each in inputs:
            if not re.fullmatch(BIC, values[each.name]):
                raise UnfitValueError(
                    each.name, f"{quoted(values[each.name])} is no BIC of 8 or 11 characters."
                )
        return {HEADER: f"{values['sender']} {values['receiver']}"}

    format = f"{entries.BIC_FORMAT}, for the header"
    inputs = [
        Input(name, name.title(), format, bic, default=bic if bic[:8] in profile.custodian_bics else "")
        for name, bic in zip(("sender", "receiver"), sender_and_receiver(template) or (), strict=True)
    ]
    for each in inputs:
        route.about(f"header/{each.name}".__eq__).narrow(each, _bics_of)
    rules = [rule for field, rule in route.rules if field in HEADER_FIELDS]
    return Entry(HEADER, sorted(inputs, key=lambda each: bool(each.default)), write, rules, in_template=True)


def _bics_of(pattern: str) -> list[str] | None:
    values = spelt_out(tokens_of(pattern))
    return values and list(map(full_bic, values))


def _name_and_label(type: str, spot: Spot) -> tuple[str, str]:
    label = qualifier_name(spot.number, spot.qualifier, spot.sequence) or field_name(spot.number)
    if spot.holder:
        name, owner = _name_and_label(type, Spot(spot.sequence, "", "95", spot.holder))
        own = {"SAFE": "account", "CASH": "cash_account"}.get(spot.qualifier, spot.qualifier.lower())
        return f"{name}_{own}", f"{label_of(name, owner)}: {in_a_sentence(label)}"
    if spot.sequence == "SETPRTY":
        for chain in (DELIVERING_CHAIN, RECEIVING_CHAIN):
            if spot.qualifier in chain:
                role = _ROLES[chain.index(spot.qualifier)]
                return role if mirrored(type)[role] == spot.qualifier else f"own_{role}", label
        return "place", label
    plain = f"{spot.qualifier.lower()}_{spot.number}{'' if spot.qualifier else spot.sequence.lower()}"
    return entries.names_in("mt", type).get(spot.key, plain), label


def _party(type: str, spot: Spot, sample: Field, route: RouteRules) -> Entry:
    name, label = _name_and_label(type, spot)
    parts = plain_parts(sample.tag, sample.value) or {"bic": _EXAMPLES["bic"]}
    value = "\n".join(parts["lines"]) if "lines" in parts else str(parts.get("bic") or parts["identifier"])
    given = Identity(_WAYS[sample.tag] if sample.value else "bic", value, str(parts.get("scheme", "")))
    slot = structure(type).by_id[spot.sequence].slot_for("95", spot.qualifier)
    ways = {
        way
        for tag, way in _WAYS.items()
        if slot and tag[2] in slot.options[spot.qualifier] and _takes(route, spot, tag)
    }
    inputs = party_inputs(
        name, label, given, ways - {"name"} if name == "place" else ways, _words(_format("95Q").parts[-1])
    )

    def read(pattern: str) -> list[str] | None:
        found: list[str] = []
        for split in split_field(pattern):
            tokens = {part.name: each for part, each in split.parts}
            values = spelt_out(tokens.get("bic") or tokens.get("identifier") or ("<*>",))
            if values is None or (split.tag == "95R" and "".join(tokens["scheme"]) != given.scheme):
                return None
            found += map(full_bic, values) if split.tag == "95P" else values
        return found

    def write(values: Values) -> dict[str, str]:
        party = identity(name, values, given.scheme)
        tag = next(tag for tag, way in _WAYS.items() if way == party.way)
        _require_fit(f"{name}_name" if tag == "95Q" else name, party.value, _format(tag).parts[-1])
        return {spot.key: f":{tag}::{spot.qualifier}/{party.scheme}/{party.value}"}

    if given.way == "bic":
        inputs[0].example = full_bic(given.value)
    if given.way == "name":
        route.prescribe(inputs[0], f":95Q::{spot.qualifier}//{given.value}")
    else:
        route.narrow(inputs[0], read)
    return Entry(spot.key, inputs[:1] if inputs[0].choices else inputs, write)


def _takes(route: RouteRules, spot: Spot, tag: str) -> bool:
    about = route.about(partial(spot.is_named_by, option=tag[2]))
    return not about.unwanted and about.admits(
        lambda pattern: any(split.tag in ("", tag) for split in split_field(pattern))
    )


def _format(tag: str) -> Format:
    format = format_of(tag)
    assert format, tag
    return format


def _field(type: str, spot: Spot, sample: Field, route: RouteRules) -> Entry:
    name, label = _name_and_label(type, spot)
    format, given = _format(sample.tag), plain_parts(sample.tag, sample.value) or {}
    codes = code_list(type, spot.sequence, sample.tag, spot.qualifier)
    wanted = {*given, "description"} | ({"scheme"} if codes and codes.scheme_required else set())
    parts = [
        part
        for part in format.parts
        if part.name not in ("qualifier", "sign")
        and (part.name in wanted or not (part.optional or part.may_be_empty))
    ]
    main = parts[0] if sample.tag in ("35B", "23G") else parts[-1]
    inputs: dict[Part, Input] = {}
    for part in sorted(parts, key=lambda part: part is not main):
        own = name if part is main else _part_name(name, part)
        title = label if part is main else f"{label}: {'kind' if part.name == 'code' else part.label}"
        value = given.get(part.name, "")
        example = (value if isinstance(value, str) else "\n".join(value)) or _EXAMPLES.get(part.name, "")
        input = inputs[part] = Input(own, label_of(own, title), _words(part), example, lines=part.lines)
        input.extra = part.name == "description" and part is not main
        if part.name == "function" or (part.name == "code" and codes and "scheme" not in wanted):
            words = (
                codes.codes if codes and part.name == "code" else function_codes(type, "function", IN_FORCE)
            )
            input.choices = {w: code_name(sample.tag, spot.qualifier, w) for w in words if "-" not in w}
        route.narrow(input, partial(_read_part, spot, sample.tag, part))
        if part.name in _CODES and value:
            input.default = input.example
    return Entry(spot.key, list(inputs.values()), partial(_write_field, spot, format, inputs))


def _part_name(name: str, part: Part) -> str:
    if (name, part.name) in (("amount", "currency"), ("isin", "description")):
        return part.name
    return f"{name}_{'type' if part.name == 'code' else part.name}"


def _words(part: Part) -> str:
    known = {"date": entries.DATE_FORMAT, "bic": entries.BIC_FORMAT, "isin": entries.ISIN_FORMAT}
    if part.name in _NUMBERS:
        return entries.NUMBER_FORMAT
    return known.get(part.name) or part.words[0].upper() + part.words[1:]


def _read_part(spot: Spot, tag: str, part: Part, pattern: str) -> list[str] | None:
    found: list[str] = []
    for split in split_field(pattern):
        tokens = dict(split.parts)
        qualifiers = spelt_out(split.parts[0][1]) if spot.qualifier and split.tag and split.parts else None
        if split.tag in ("", tag) and spot.qualifier in (qualifiers or [spot.qualifier]):
            values = spelt_out(tokens[part]) if part in tokens and part.kind != "d" else None
            if values is None:
                return None
            found += map(full_bic, values) if part.kind == "bic" else values
    return found


def _write_field(spot: Spot, format: Format, inputs: dict[Part, Input], values: Values) -> dict[str, str]:
    signed = any(part.kind == "sign" for part in format.parts)
    raw = {"qualifier": spot.qualifier}
    for part, input in inputs.items():
        if not (text := values.get(input.name, "")):
            continue
        if part.name == "date":
            text = entries.as_date(input.name, text).isoformat().replace("-", "")
        elif part.name in _NUMBERS:
            whole, _, decimals = entries.as_number(input.name, text, signed=signed).partition(".")
            raw["sign"], text = "N" * whole.startswith("-"), f"{whole.removeprefix('-')},{decimals}"
        _require_fit(input.name, text, part, values[input.name])
        if part.lead == "\n" and text.startswith((":", "-")):  # It would be a field of its own, or the end.
            raise UnfitValueError(
                input.name, f"{quoted(text)} starts a line, so it cannot start with : or -."
            )
        raw[part.name] = text
    pieces = (
        part.lead + raw.get(part.name, "")
        for part in format.parts
        if raw.get(part.name) or not part.optional or part.kind == "sign"
    )
    return {spot.key: f":{format.tag}:" + "".join(pieces).removeprefix("\n")}


def _require_fit(name: str, text: str, part: Part, given: str = "") -> None:
    """Before it is written, since a stray character could make it another part or field."""
    if re.fullmatch(part.pattern, text):
        return
    if foreign := re.sub(X_SET + "|\n" * (part.lines > 1), "", text):
        raise UnfitValueError(name, f"An MT cannot hold the character {quoted(foreign[0])} here.")
    starts = ", and no line after the first may start with : or -" * (part.lines > 1)
    raise UnfitValueError(
        name, f"{quoted(given or text)} does not fit: the field takes {part.words}{starts}."
    )
