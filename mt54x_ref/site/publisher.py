"""What a publisher's own site keeps of the written pages, and what it has in their place."""

import posixpath
import re
from collections.abc import Container, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from mt54x_ref.base.guide_folders import profile_paths
from mt54x_ref.base.resources import bundled, load_table
from mt54x_ref.judging.templates import template
from mt54x_ref.markets.own_guides import OwnGuide
from mt54x_ref.pack.guide_cases import GuideCases
from mt54x_ref.pack.profile_export import own_files
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.playground import zipped

_PAGES = Path(__file__).with_name("data") / "publisher"
_LINK = re.compile(r"\[([^\[\]]+)\]\(((?!https?:)[^()#\s]+)(?:#[^()\s]*)?\)")


@cache
def layout() -> dict[str, Any]:
    return load_table("site/data/publisher.toml")


def _named_in(nav: Any) -> Iterator[str]:
    if isinstance(nav, str):
        yield nav
    else:
        for each in nav.values() if isinstance(nav, dict) else nav:
            yield from _named_in(each)


def keeps(path: str) -> bool:
    """Whether a file of docs/ or of the theme belongs on a publisher's site."""
    if path.endswith(".md"):
        return path in (*_named_in(layout()["nav"]), *layout()["not_in_nav"])
    return path not in layout()["assets_left_out"]


def has_page(catalog: Catalog, address: str) -> bool:
    """For an address of the full site."""
    page = address.partition("#")[0]
    if not catalog.publisher:
        return True
    if page.startswith(addresses.ROUTES) and page != addresses.ROUTES:
        return page in map(addresses.profile, catalog.profiles)
    if bundled(f"docs/{page[:-1]}.md").is_file():
        return keeps(f"{page[:-1]}.md")
    return page not in catalog.empty_pages


def for_publisher(markdown: str, path: str, present: Container[str]) -> str:
    """A written page, less its sections about other guides and its links to pages that are left out."""
    for heading in layout()["sections_left_out"].get(path, ()):
        markdown = re.sub(rf"(?ms)^## {re.escape(heading)}\n.*?(?=^## |\Z)", "", markdown)

    def kept(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(path), link[2]))
        return link[0] if target in present else link[1]

    return _LINK.sub(kept, markdown)


def publisher_files(catalog: Catalog, guide: OwnGuide) -> dict[str, str | bytes]:
    assert catalog.own_cases
    # Ids have only letters, digits, hyphens and slashes, so Markdown sees nothing of its own in them.
    names = {"GUIDE": guide.id, "ROUTE_FILE": f"{guide.id}/{_route_file(guide)}", "PROFILES": f"{guide.id}*"}
    pages = {
        path.name: re.sub("|".join(names), lambda found: names[found[0]], path.read_text(encoding="utf-8"))
        for path in _PAGES.glob("*.md")
    }
    return {
        **pages,
        f"downloads/{guide.id}.zip": zipped(_guide_files(guide, catalog.own_cases)),
        "assets/playground/sample.txt": _faulty_message(catalog),
    }


def _guide_files(guide: OwnGuide, own: GuideCases) -> dict[str, bytes]:
    """Those that the corpus has, in a folder that is named after the guide's id."""
    texts, names = own_files(own)
    first = guide.profiles[0].id
    home = names[first].removesuffix(_route_file(guide))
    return {
        f"{guide.id}/{name.removeprefix(home)}": text.encode()
        for name, text in texts.items()
        if name.startswith(home)
    }


def _route_file(guide: OwnGuide) -> str:
    return profile_paths(guide.folder)[guide.profiles[0].id].relative_to(guide.folder.path).as_posix()


def _faulty_message(catalog: Catalog) -> str:
    """For the playground's button: a message that one of the guide's own rules rejects, if there is one."""
    first = catalog.own[0]
    failing = (case for case in catalog.pack if case.role == "fails" and case.rule in catalog.market_rules)
    best = min(
        failing,
        key=lambda case: (
            case.expect.get("market") != "rejected",
            case.source["guide"] != first.guide,
            case.type_given,
        ),
        default=None,
    )
    return best.message if best else template(first, first.types[0])
