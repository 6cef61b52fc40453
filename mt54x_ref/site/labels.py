"""The names and links by which one page refers to what another shows."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from markupsafe import Markup

from mt54x_ref.base.sources import Guide
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.cases import Case
from mt54x_ref.site import addresses
from mt54x_ref.site.markup import Content, code, joined, link, tag
from mt54x_ref.standard.kinds import KINDS, Syntax, sese_type, type_name, type_runs, type_title

_XML_TITLES = {
    "sese.020": "Cancellation request",
    "sese.023": "Settlement instruction",
    "sese.024": "Status advice",
    "sese.025": "Settlement confirmation",
    "sese.027": "Status of a cancellation request",
}


def type_heading(type: str) -> str:
    return f"{type_name(type)} {_XML_TITLES.get(type) or type_title(type)}"


def type_link(type: str) -> Markup:
    return link(addresses.message_type(type), type_name(type))


def message_title(type: str, syntax: Syntax) -> str:
    """`MT542 Deliver free`, or `sese.023 Deliver free`."""
    return f"{type_name(type if syntax == 'mt' else sese_type(type))} {type_title(type)}"


def types_in_short(types: Iterable[str], syntax: Syntax = "mt") -> str:
    """`MT540-543, 545`. In ISO 20022 a type stands for a direction and a payment."""
    types = sorted(types)
    if not {*types} <= {*KINDS}:
        return ", ".join(map(type_name, types))
    if syntax == "sese":
        names = []
        for message, group in groupby(types, sese_type):
            titles = [type_title(type).lower().removesuffix(" confirmation") for type in group]
            names.append(message if len(titles) == 4 else f"{message} ({', '.join(titles)})")
        return ", ".join(names)
    runs = type_runs(types)
    return "MT" + ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def guide_label(guide: Guide) -> str:
    return f"{guide.publisher}, {guide.edition}"


def offered_types(profile: Profile) -> str:
    return "; ".join(types_in_short(profile.types, syntax) for syntax in profile.syntaxes)


def route_name(profile: Profile) -> str:
    return f"{profile.title}, {profile.channel}" if profile.channel else profile.title


def title_within_market(profile: Profile) -> str:
    title = profile.title.removeprefix(f"{profile.market}, ")
    return title[:1].upper() + title[1:]


def profile_link(profile: Profile) -> Markup:
    return link(addresses.profile(profile.id), profile.id, title=route_name(profile))


def profile_links(profiles: Iterable[Profile]) -> Markup:
    return joined(map(profile_link, dict.fromkeys(profiles)))


def rule_link(id: str) -> Markup:
    return link(addresses.rule(id), code(id))


def case_link(cases: Sequence[Case], label: str, rule: str) -> Markup:
    """A link to the first of the cases, if there is one."""
    return link(addresses.case_viewer(cases[0], rule), label, title=cases[0].id) if cases else Markup()


def own_page(profile: Profile) -> Content:
    """The route's page at its publisher, in a guide that has one for each route."""
    return profile.url and (
        profile.section and f"{profile.section}: ",
        tag("a", profile.url, href=profile.url),
    )


def citation(guide: Guide, section: str = "") -> Markup:
    place = f"section {section}" if section[:1].isdigit() else section
    return joined([link(addresses.coverage(guide), guide.cite()), place])
