"""What the look-up says of terms, rules, error codes, message types, routes and BICs."""

from collections.abc import Iterator

from mt54x_ref.base.english import either
from mt54x_ref.markets.rule_sentences import sentences
from mt54x_ref.sese.schema import BODIES
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.labels import route_name, type_heading, types_in_short
from mt54x_ref.site.look_up.entry import Entry, Rank
from mt54x_ref.site.look_up.readings import ANY_BIC, ANY_ERROR_CODE, ELEMENT
from mt54x_ref.site.pages.markets import named_bics
from mt54x_ref.site.pages.types import ALL_TYPES
from mt54x_ref.site.rule_table import title_of
from mt54x_ref.site.terms import BIC_OWNERS, glossary_of, own_word_anchor, scheme_anchor
from mt54x_ref.standard.kinds import (
    ADVICE_ON_REQUEST,
    CANCELLATION,
    CONFIRMATIONS,
    INSTRUCTIONS,
    STATUS_ADVICE,
    TYPES,
    partner_type,
    sese_type,
    type_name,
)

_FOLLOW_UPS = {
    CANCELLATION: "The ISO 20022 form of an instruction with function CANC.",
    sese_type(STATUS_ADVICE): "The ISO 20022 form of an MT548 on an instruction.",
    ADVICE_ON_REQUEST: "The ISO 20022 form of an MT548 on a request to cancel.",
}


def named_entries(catalog: Catalog) -> Iterator[Entry]:
    yield from _glossary(catalog)
    yield from map(_message_type, ALL_TYPES)
    yield from _standard_rules(catalog)
    yield from _routes_and_their_rules(catalog)
    yield from _bics(catalog)


def _glossary(catalog: Catalog) -> Iterator[Entry]:
    terms, schemes, own_words = glossary_of(catalog)
    for term in terms:
        keys = [term.name, *filter(None, term.also.split(", "))]
        yield Entry(term.name, "Glossary", term.means, addresses.term(term.anchor), keys)
    for name, means in schemes.items():
        address = addresses.term(scheme_anchor(name))
        yield Entry(name, "Data source scheme", means, address, [name, f"scheme {name}"])
    for word, means in own_words.items():
        address = addresses.term(own_word_anchor(word))
        yield Entry(word, "Code word of a guide", means, address, [word, f"own {word}"])


def _message_type(type: str) -> Entry:
    keys = [type, type_name(type), f"MT {type}"]
    if type in BODIES:
        in_mt = types_in_short(each for each in TYPES if sese_type(each) == type)
        text = _FOLLOW_UPS.get(type) or f"The ISO 20022 form of {in_mt}."
        keys = [type, type.replace(".", ""), ELEMENT + BODIES[type]]
    elif type in INSTRUCTIONS:
        text = f"An instruction to the custodian. Once it has settled, an MT{partner_type(type)} confirms it."
    elif type in CONFIRMATIONS:
        text = f"The custodian's word that an MT{partner_type(type)} has settled."
    else:
        text = "The custodian's report on where an instruction stands, and why."
    return Entry(type_heading(type), "Message type", text, addresses.message_type(type), keys)


def _standard_rules(catalog: Catalog) -> Iterator[Entry]:
    for rule in catalog.standard_rules.values():
        doubt = "" if rule.code_confirmed else " (unconfirmed)"
        kind = f"Rule, error code {either(rule.codes)}{doubt}" if rule.codes else "Rule"
        # Of the rules that share a code, the one that is named after it comes first, then the sure ones.
        weight = 2 * rule.id.endswith(rule.codes) + rule.code_confirmed
        title, keys = f"{rule.id}: {rule.title}", [rule.id, *rule.codes]
        yield Entry(title, kind, rule.wants, addresses.rule(rule.id), keys, weight=weight)
    text = "No rule here gives it. It may be of another message type, or of a check that needs the network."
    yield Entry("Not an error code of these rules", "Error code", text, addresses.RULES, [ANY_ERROR_CODE])


def _routes_and_their_rules(catalog: Catalog) -> Iterator[Entry]:
    for id, profile in catalog.profiles.items():
        text = f"{profile.custodian}. {profile.description}".strip()
        title = f"{id}: {route_name(profile)}"
        yield Entry(title, "Route", text, addresses.profile(id), [id], rank=Rank.IN_GUIDES)
    for id, ((_, rule), *others) in catalog.market_rules.items():
        wants = sentences(rule)
        text = " ".join(f"{types_in_short(types, rule.syntax)}: {each}" for each, types in wants.items())
        if any(other.allow != rule.allow or other.require != rule.require for _, other in others):
            text = "What it wants depends on the route."
        kind = f"Market rule, {rule.source.publisher}"
        yield Entry(f"{id}: {title_of(rule)}", kind, text, addresses.rule(id), [id])


def _bics(catalog: Catalog) -> Iterator[Entry]:
    for market, profiles in catalog.markets.items():
        named = [(bic, title, profile) for profile in profiles for bic, title in named_bics(profile)]
        for bic, mentions in grouped(named, lambda each: each[0]).items():
            owner = BIC_OWNERS.get(bic[:8])
            title = f"{bic}: {owner}" if owner else bic
            kind = f"BIC, {market}" + ", owner's name model-labelled" * bool(owner)
            roles = "; ".join(list(dict.fromkeys(role for _, role, _ in mentions))[:3])
            address = f"{addresses.market(market)}#{bic.lower()}"
            # The head office first, and in the market where it has the largest share of the mentions.
            weight = bic.endswith("XXX") + len(mentions) / len(named)
            yield Entry(title, kind, f"Named in: {roles}.", address, [bic, bic[:8]], weight=weight)
    text = "It has the form of a BIC, but no route here names it. This site has no directory of BICs."
    yield Entry("Not a BIC of these routes", "BIC", text, addresses.term("bic"), [ANY_BIC])
