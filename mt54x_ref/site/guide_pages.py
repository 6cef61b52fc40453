"""The guides' own page numbers, by section, from their tables of contents."""

import re
from functools import cache
from pathlib import Path

from mt54x_ref.base.stored_tables import check_keys, read_toml, reading

FORMAT = 1


def read_pages(path: Path) -> dict[str, int]:
    with reading(path):
        table = read_toml(path, FORMAT)
        check_keys(table, format=int, pages=dict)
        for section, page in table["pages"].items():
            if not section or type(page) is not int or page < 1:
                raise ValueError(f"the page of section {section!r} must be a whole number from 1")
        return dict(table["pages"])


@cache
def pages_in(folder: Path | None) -> dict[str, int]:
    """The page on which each section of a guide starts. Empty if none is recorded."""
    return read_pages(folder / "pages.toml") if folder and (folder / "pages.toml").is_file() else {}


def pages_cited(section: str, pages: dict[str, int]) -> str:
    """Where the sections of a citation start.

    >>> pages_cited("9.1-9.4; 3, sequence E1", {"9": 30, "9.1": 35, "9.4": 38, "3": 5, "3, sequence E": 10})
    'pages 35-38, 10'
    >>> pages_cited("Change log, May 2026", {"2": 9})
    ''
    """
    names = "|".join(map(re.escape, sorted(pages, key=len, reverse=True))) or "(?!)"
    found = re.findall(rf"(-?)(?<![\w.])({names})(?![A-Za-z]|\.\w|(?<=[0-9])[0-9])", section)
    spans: list[list[int]] = []
    for dash, name in found:
        if dash and spans:
            spans[-1].append(pages[name])
        else:
            spans.append([pages[name]])
    text = ", ".join(dict.fromkeys("-".join(map(str, dict.fromkeys(span))) for span in spans))
    return text and f"{'page' if text.isdigit() else 'pages'} {text}"
