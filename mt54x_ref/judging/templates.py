"""A valid starting message for a profile, made from the profile's own rules."""

from mt54x_ref.base.english import either
from mt54x_ref.base.errors import Mt54xError, ProfileError
from mt54x_ref.base.findings import Finding, Severity
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.fin.field import qualifier_of, split_tag
from mt54x_ref.judging.adjustments import adjusted
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.judging.status_template import status_advice_on
from mt54x_ref.markets.demands import Demand
from mt54x_ref.markets.loader import load_template_table
from mt54x_ref.markets.placeholders import for_type, with_variables
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import ProfileName, load_profile
from mt54x_ref.markets.targets import HEADER_FIELDS, is_mt_field, proved_mt_target, xml_target
from mt54x_ref.standard.compose import compose
from mt54x_ref.standard.kinds import (
    AGAINST_PAYMENT,
    CONFIRMATIONS,
    FOLLOW_UP_TYPES,
    INSTRUCTIONS,
    STATUS_ADVICE,
    Syntax,
    counterparty_chain,
    known_type,
    sese_type,
    types_where,
)
from mt54x_ref.standard.tables import structure

_ROUNDS = 12
# By cycle: the day of the month in the week of the sample trade.
_SETTLEMENT_DAYS = {"0": "05", "1": "06", "2": "07", "3": "08", "4": "09"}
_SESE_DELIVERIES = {sese_type(type): type for type in types_where(movement="DELI", payment="APMT")}


@checked_arguments()
def template(profile: ProfileName, type: str | int, *, syntax: Syntax | None = None) -> str:
    """A message that passes the profile. Its values are samples, to be replaced.

    Args:
        profile: A profile, the id of a built-in one, or the path of a profile file.
        type: `540` to `547`. In ISO 20022 it chooses the message, the direction and the payment;
            `sese.023` and `sese.025` stand for a delivery against payment.
            `548` and `sese.024` give a status advice on one of the profile's instructions, `sese.020` a
            request to cancel it, and `sese.027` the answer to that. These meet the standard alone.
        syntax: `"mt"` or `"sese"`, for a profile that has both.

    Raises:
        ProfileError: The profile does not offer the type or syntax, or its rules admit no message.

    Examples:
        >>> ":95P::PSET//DTCYUS33XXX" in template("ubs-us/dtc", 541).splitlines()
        True
    """
    if type in _SESE_DELIVERIES:
        type, syntax = _SESE_DELIVERIES[str(type)], "sese"
    profile = load_profile(profile)
    type = str(type) if type in FOLLOW_UP_TYPES else known_type(type)
    if type == STATUS_ADVICE and syntax != "sese":
        return status_advice_on(_sample_instruction(profile, "mt"))
    if type in (STATUS_ADVICE, *FOLLOW_UP_TYPES):
        from mt54x_ref.judging.follow_up_templates import follow_up_on  # Spares MT users the tables of XML.

        return follow_up_on(_sample_instruction(profile, "sese"), sese_type(type) if type.isdigit() else type)
    syntax = syntax or profile.syntaxes[0]
    if type not in profile.types:
        raise ProfileError(
            f"{profile.id} does not offer type {type}; it offers {either(profile.types, 'and')}"
        )
    if syntax not in profile.syntaxes:
        raise ProfileError(
            f"{profile.id} has no rules for {syntax}; it is for {either(profile.syntaxes, 'and')}"
        )
    try:
        return _drafted(profile, type, syntax)
    except Mt54xError as error:
        raise ProfileError(f"{profile.id}: no template for type {type}: {error}") from None


def _sample_instruction(profile: Profile, syntax: Syntax) -> str:
    """The profile's own if it has one, and against payment if it can be."""
    types = sorted(INSTRUCTIONS, key=lambda type: (type not in profile.types, type not in AGAINST_PAYMENT))
    if syntax in profile.syntaxes and types[0] in profile.types:
        return template(profile, types[0], syntax=syntax)
    return first_draft(profile, types[0], syntax)


def first_draft(profile: Profile, type: str, syntax: Syntax) -> str:
    """The profile's variables and [template] as a message, before any rule is looked at."""
    return _first_draft(profile, type, syntax).text()


def _first_draft(profile: Profile, type: str, syntax: Syntax) -> "_MtDraft | _SeseDraft":
    draft = (_MtDraft if syntax == "mt" else _SeseDraft)(profile, type)
    for field, text in _starting_fields(profile, type, syntax).items():
        draft.put(field, text)
    return draft


def _drafted(profile: Profile, type: str, syntax: Syntax) -> str:
    draft = _first_draft(profile, type, syntax)
    judge = shared_judge(profile=profile)
    assert judge.market
    wanted = {demand.rule.id: demand for demand in judge.market.demands(type, syntax)}
    for _ in range(_ROUNDS):
        text = draft.text()
        faults = [f for f in judge(text).findings if _matters(f)]
        if not faults:
            return text
        for fault in faults:
            if demand := wanted.get(fault.rule):
                _mend(draft, demand)
        if draft.text() == text and not draft.close_chain():
            break
    raise ProfileError(
        f"it would break the rule {faults[0].rule}. {faults[0].message} "
        "Give the rule an `example`, or set the field in [template] or [vars]."
    )


def _mend(draft: "_MtDraft | _SeseDraft", demand: Demand) -> None:
    field, text = draft.find(demand.field)
    if (
        text
        and not demand.rule.example
        and (better := adjusted(demand, text, lambda other: draft.find(other)[1]))
    ):
        draft.put(field, better)
    elif sample := demand.sample or draft.default(demand.field):
        draft.put(demand.field, sample)


def _matters(finding: Finding) -> bool:
    return finding.severity is Severity.ERROR or (
        finding.layer == "market" and finding.severity is not Severity.INFO
    )


def _starting_fields(profile: Profile, type: str, syntax: Syntax) -> dict[str, str]:
    kind = "confirmation" if type in CONFIRMATIONS else "instruction"
    table = load_template_table()
    own = {key: text for key, text in profile.template_fields.items() if is_mt_field(key) == (syntax == "mt")}
    variables = {**profile.variables, "own_reference": f"{kind.upper()}1"}
    variables["settlement_day"] = _SETTLEMENT_DAYS.get(profile.variables["cycle"], _SETTLEMENT_DAYS["2"])
    fields = {}
    for key, text in (table[syntax] | table.get(f"{syntax}_{kind}", {}) | own).items():
        key, text = (for_type(with_variables(each, variables), type) for each in (key, text))
        if type in AGAINST_PAYMENT or not key.startswith(("AMT/", "SttlmAmt/", "SttldAmt/")):
            fields[key] = text
    return fields


class _MtDraft:
    def __init__(self, profile: Profile, type: str) -> None:
        self.type = type
        owner, custodian = profile.variables["sender"], profile.variables["receiver"]
        parties = (custodian, owner) if type in CONFIRMATIONS else (owner, custodian)
        self.header = dict(zip(HEADER_FIELDS, parties, strict=True))
        # By sequence and the qualifier that names the block, then by tag number and qualifier.
        self.blocks: dict[tuple[str, str], dict[tuple[str, str], str]] = {}

    def put(self, field: str, text: str) -> None:
        """An empty text removes the field."""
        if field in HEADER_FIELDS:
            self.header[field] = text
            return
        target = proved_mt_target(field)
        qualifier = qualifier_of(*split_tag(text)) or next(iter(target.qualifiers), "")
        spec = structure(self.type).by_id.get(target.sequence)
        owner = next(iter(target.holding), qualifier) if spec and spec.repeatable else ""
        self.blocks.setdefault((target.sequence, owner), {})[target.number, qualifier] = text

    def find(self, field: str) -> tuple[str, str]:
        """Where to put another text for the field, and the text that it has, if any."""
        if field in HEADER_FIELDS:
            return field, self.header[field]
        target = proved_mt_target(field)
        texts = (
            text
            for (sequence, owner), fields in self.blocks.items()
            if sequence == target.sequence and (not target.holding or not owner or owner in target.holding)
            for (_, qualifier), text in fields.items()
            if target.takes(text[1:4], qualifier)
        )
        return field, next(texts, "")

    def default(self, field: str) -> str:
        """A sample for a required field whose content the rule leaves free."""
        if field in HEADER_FIELDS:
            return "BANKGB2LXXX"
        target = proved_mt_target(field)
        content = _FREE_CONTENT.get(target.number, "")
        fits = content and target.qualifiers and target.option in ("a", content[0])
        return f":{target.number}{content[0]}::{target.qualifiers[0]}//{content[1:]}" if fits else ""

    def close_chain(self) -> bool:
        """Adds a party that the standard wants behind one that the profile wants."""
        chain = counterparty_chain(self.type)[1:]
        present = [("SETPRTY", party) in self.blocks for party in chain]
        missing = [party for at, party in enumerate(chain) if any(present[:at]) and not present[at]]
        for party in missing:
            self.put(f"SETPRTY/95a::{party}", self.default(f"SETPRTY/95a::{party}"))
        return bool(missing)

    def text(self) -> str:
        order = (*counterparty_chain(self.type), "PSET")
        keys = sorted(self.blocks, key=lambda key: order.index(key[1]) if key[1] in order else -1)
        groups = [(key[0], list(filter(None, self.blocks[key].values()))) for key in keys]
        sender, receiver = self.header.values()
        return compose(self.type, groups, sender=sender, receiver=receiver)


# By tag number: the option letter, then the content.
_FREE_CONTENT = {
    "20": "CREFERENCE1",
    "70": "ESAMPLE TEXT",
    "95": "PBANKGB2LXXX",
    "97": "A12345678",
    "98": "A20261005",
}


class _SeseDraft:
    def __init__(self, profile: Profile, type: str) -> None:
        self.type = type
        self.values: dict[str, str] = {}

    def put(self, field: str, text: str) -> None:
        self.values[xml_target(field, self.type).paths[0]] = text

    def find(self, field: str) -> tuple[str, str]:
        paths = () if field in HEADER_FIELDS else xml_target(field, self.type).paths
        below = (
            each for each in self.values.items() if f"{each[0]}/".startswith(tuple(f"{p}/" for p in paths))
        )
        return next(below, (field, ""))

    def default(self, field: str) -> str:
        return "BANKGB2LXXX" if field.partition("|")[0].endswith("BIC") else "12345678"

    def close_chain(self) -> bool:
        return False

    def text(self) -> str:
        from mt54x_ref.sese.compose import compose

        return compose(sese_type(self.type), {path: text for path, text in self.values.items() if text})
