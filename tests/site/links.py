"""Follows every link of a built site."""

import posixpath
import re
from functools import cache
from html import unescape
from urllib.parse import parse_qs, unquote, urlsplit


def pages_of(site):
    # 404.html is served at any address, so its links start at the host's root.
    names = (path.relative_to(site).as_posix() for path in site.rglob("*.html"))
    return [name for name in names if name != "404.html" and not name.endswith("/report.html")]


def dead_links(site, fewest):
    files = {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}

    @cache
    def anchors(name):
        return set(re.findall(r'\sid="([^"]+)"', (site / name).read_text()))

    def is_alive(page, address):
        parts = urlsplit(address)
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), unquote(parts.path)))
        target = target if target in files else posixpath.normpath(f"{target}/index.html")
        if target not in files:
            return False
        if parts.fragment.startswith("load="):
            return parse_qs(parts.fragment)["load"][0] in files
        if target == "builder/index.html" and parts.fragment.startswith("profile="):
            return f"profiles/{parse_qs(parts.fragment)['profile'][0]}/index.html" in files
        return not parts.fragment or unquote(parts.fragment) in anchors(target)

    links = [
        (page, unescape(address))
        for page in pages_of(site)
        for address in set(re.findall(r'\s(?:href|src)="([^"]*)"', (site / page).read_text()))
        if not address.startswith(("https://", "http://", "data:"))
    ]
    assert len(links) > fewest
    return [link for link in links if not is_alive(*link)][:20]
