"""Every code word of the standard, and how often the guides use each qualifier and code word."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from mt54x_ref.fin.selector import Selector
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.markets.placeholders import for_types
from mt54x_ref.markets.profile import MarketRule
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.field_uses import all_uses
from mt54x_ref.standard.codes import code_list, function_codes
from mt54x_ref.standard.kinds import KINDS
from mt54x_ref.standard.reading import read_message

Mention = tuple[str, str, str]
"""A field's number, its qualifier or nothing, and the text that may hold code words."""


class Word(NamedTuple):
    """A qualifier of a field, or one of its codes. Field 23G has codes without a qualifier."""

    number: str
    qualifier: str
    code: str = ""


def code_anchor(qualifier: str, code: str) -> str:
    """Without a qualifier, for a list that all the field's qualifiers share."""
    return f"{qualifier or 'code'}-{code}"


@cache
def code_words() -> dict[Word, str]:
    """Each with its anchor on its field's page."""
    functions = (
        code for part in ("function", "subfunction") for type in KINDS for code in function_codes(type, part)
    )
    anchors = {Word("23", "", code): code_anchor("", code) for code in functions}
    for use in all_uses():
        for type, tag in ((type, use.number + letter) for type in use.types for letter in use.options):
            shared = code_list(type, "", tag, "")
            if listed := code_list(type, use.sequence, tag, use.qualifier):
                for code in (*listed.codes, *listed.unsettled):
                    owner = "" if shared and code in shared else use.qualifier
                    anchors.setdefault(Word(use.number, use.qualifier, code), code_anchor(owner, code))
    return anchors


def words_in_guides(catalog: Catalog) -> Counter[Word]:
    """Counted over the rules of the site's guides, and the fields of the corrected examples."""
    rules = (
        rule for profile in catalog.built_in or catalog.own for rule in profile.rules if rule.syntax == "mt"
    )
    mentions = [mention for rule in rules for mention in _in_rule(rule)]
    for example in catalog.examples.values():
        if not is_xml(example.corrected):
            fields = read_message(example.corrected).fields
            mentions += ((field.tag[:2], field.qualifier or "", field.value) for field in fields)
    counts: Counter[Word] = Counter()
    for number, qualifier, text in mentions:
        codes = (Word(number, qualifier, code) for code in re.findall(r"\w+", text))
        counts.update(word for word in codes if word in code_words())
        counts.update([Word(number, qualifier)] if qualifier else [])
    return counts


def _in_rule(rule: MarketRule) -> Iterator[Mention]:
    own = (*rule.only, *rule.allow, *(rule.require or ()), *(rule.forbid or ()))
    for field, patterns in ((rule.field, own), *((each.field, each.patterns) for each in rule.when)):
        for name in for_types(field, rule.types):
            with suppress(ValueError):  # A row that is only shown may name anything.
                selector = Selector.parse(name)
                for qualifier in selector.qualifiers or [""]:
                    yield selector.number, qualifier, " ".join(patterns)
