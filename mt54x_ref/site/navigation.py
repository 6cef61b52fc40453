"""The parts of the navigation that depend on the data. mkdocs.yml places them by `generated:NAME`."""

from html import escape
from typing import Any

from mt54x_ref.base.printable import printable
from mt54x_ref.markets.profile import Profile
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.labels import guide_label, title_within_market, type_heading
from mt54x_ref.site.pages.changes import changes_title
from mt54x_ref.site.pages.examples import example_title
from mt54x_ref.site.pages.fields import FORMATS, field_title
from mt54x_ref.site.pages.markets import in_reading_order
from mt54x_ref.site.pages.types import ALL_TYPES
from mt54x_ref.site.snapshots import snapshots

Entry = dict[str, Any]


def with_generated_pages(nav: Any, catalog: Catalog) -> Any:
    parts = _generated(catalog)

    def expanded(item: Any) -> Any:
        """Empty for a page or a section that has nothing to show."""
        if isinstance(item, dict):
            return {title: kept for title, inner in item.items() if (kept := expanded(inner))}
        if not isinstance(item, list):
            return "" if item.removesuffix("index.md") in catalog.empty_pages else item
        entries: list[Any] = []
        for each in item:
            entries += parts.get(each, [each]) if isinstance(each, str) else [expanded(each)]
        return list(filter(None, entries))

    return expanded(nav)


def _entry(title: str, target: str | list[Entry]) -> Entry:
    # The theme takes a title as HTML.
    return {escape(printable(title)): f"{target}index.md" if isinstance(target, str) else target}


def _generated(catalog: Catalog) -> dict[str, list[Entry]]:
    examples = grouped(catalog.examples.values(), lambda example: catalog.guide_by_id[example.guide])
    return {
        "generated:markets": [_market(name, profiles) for name, profiles in catalog.markets.items()],
        "generated:notes": [_entry(notes.title, addresses.notes(id)) for id, notes in catalog.notes.items()],
        "generated:types": [_entry(type_heading(type), addresses.message_type(type)) for type in ALL_TYPES],
        "generated:fields": [_entry(field_title(number), addresses.field(number)) for number in FORMATS],
        "generated:examples": [
            _entry(
                guide_label(guide),
                [_entry(example_title(each), addresses.example(each.id)) for each in group],
            )
            for guide, group in examples.items()
        ],
        "generated:changes": [
            _entry(changes_title(each), addresses.changes(each.version)) for each in snapshots()
        ],
        "generated:coverage": [
            _entry(guide_label(guide), addresses.coverage(guide)) for guide in catalog.guides
        ],
    }


def _market(name: str, profiles: list[Profile]) -> Entry:
    custodians = grouped(in_reading_order(profiles), lambda profile: profile.custodian)
    sections = [_entry(custodian, _routes(routes)) for custodian, routes in custodians.items()]
    return _entry(name, [_entry("Overview", addresses.market(name)), *sections])


def _routes(profiles: list[Profile]) -> list[Entry]:
    entries = []
    for title, same in grouped(profiles, title_within_market).items():
        if len(same) == 1:
            entries.append(_entry(title, addresses.profile(same[0].id)))
        else:
            by_channel = [_entry(each.channel or each.id, addresses.profile(each.id)) for each in same]
            entries += by_channel if len(same) == len(profiles) else [_entry(title, by_channel)]
    return entries
