"""The messages that the site holds as files: templates, examples and cases."""

from collections.abc import Iterator
from functools import lru_cache

from markupsafe import Markup

from mt54x_ref.channels.renditions import Rendition, RouteView
from mt54x_ref.judging.sample_values import sample_note
from mt54x_ref.judging.templates import template
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.cases import Case
from mt54x_ref.pack.examples import Example, ExampleMessage
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import STANDARD, Catalog
from mt54x_ref.site.listing import Sample
from mt54x_ref.site.markup import link, muted, paragraph
from mt54x_ref.site.one_trade import trade_samples
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, STATUS_ADVICE, TYPES, Syntax


@lru_cache(maxsize=1024)
def _template_text(profile: Profile, type: str, syntax: Syntax) -> str:
    return template(profile, type, syntax=syntax)


def template_sample(profile: Profile, type: str, syntax: Syntax) -> Sample:
    address = addresses.message(f"templates/{profile.id}/{syntax}.{type}")
    return Sample(
        address, _template_text(profile, type, syntax), None, None if profile.id == STANDARD else profile.id
    )


def template_note(profile: Profile, type: str, syntax: Syntax) -> Markup:
    return paragraph(muted(sample_note(profile, _template_text(profile, type, syntax))))


def builder_link(profile: Profile, type: str, syntax: Syntax) -> Markup:
    return paragraph(link(addresses.builder(profile.id, type, syntax), "Build this message from a form"))


def example_sample(example: Example, message: ExampleMessage) -> Sample:
    type = example.type if example.type in TYPES else None
    return Sample(addresses.message(f"examples/{message.id}"), message.text, type, example.profile)


def fragment_sample(example: Example) -> Sample:
    return Sample(addresses.message(f"examples/{example.id}/fragment"), example.corrected, whole=False)


def channel_sample(view: RouteView, rendition: Rendition) -> Sample:
    address = addresses.message(f"channels/{view.route}/{rendition.channel.id}.{view.type}")
    return Sample(address, rendition.text, None, rendition.profile)


def case_sample(case: Case) -> Sample:
    type = case.type if case.type_given else None
    return Sample(addresses.case(case), case.message, type, case.profile, release=case.release)


def all_samples(catalog: Catalog) -> Iterator[Sample]:
    for profile in dict.fromkeys((*catalog.profiles.values(), catalog.common_profile)):
        for syntax in profile.syntaxes:
            yield from (template_sample(profile, type, syntax) for type in profile.types)
    yield template_sample(catalog.common_profile, STATUS_ADVICE, "mt")
    yield from (template_sample(catalog.common_profile, type, "sese") for type in FOLLOW_UP_TYPES)
    yield from () if catalog.publisher else trade_samples().values()
    for example in catalog.examples.values():
        yield from (example_sample(example, message) for message in example.messages)
        if example.fragment:
            yield fragment_sample(example)
    for views in catalog.channel_views.values():
        yield from (channel_sample(view, each) for view in views for each in view.renditions if each.text)
    yield from (
        case_sample(case) for case in catalog.cases if case.rules or _is_named_after_rule(catalog, case)
    )


def _is_named_after_rule(catalog: Catalog, case: Case) -> bool:
    """Such a case has been a rule's, and its file keeps its address though the rule lets it pass."""
    return case.id.partition(f"/{case.profile}/")[0] in catalog.market_rules
