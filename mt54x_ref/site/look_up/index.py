"""The index, and the search in it. docs/assets/look-up.js does the same search in the browser."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.look_up.element_entries import element_entries
from mt54x_ref.site.look_up.entry import Entry
from mt54x_ref.site.look_up.field_entries import field_entries
from mt54x_ref.site.look_up.named_entries import named_entries
from mt54x_ref.site.look_up.readings import ELEMENT, LAST_READINGS, LONGEST_QUERY, READINGS, REWRITES
from mt54x_ref.site.look_up.xml_code_entries import xml_code_entries


class Index:
    def __init__(self, catalog: Catalog) -> None:
        entries = (*named_entries(catalog), *field_entries(catalog), *xml_code_entries(), *element_entries())
        self.entries = sorted(entries, key=lambda entry: (entry.rank, -entry.weight))
        found: dict[str, list[int]] = defaultdict(list)
        for words_of_each in ([each.keys for each in self.entries], [each.names for each in self.entries]):
            for number, words in enumerate(words_of_each):
                for word in words:
                    found[_folded(word)].append(number)
        self.keys = {key: list(dict.fromkeys(numbers)) for key, numbers in found.items()}

    def find(self, query: str, *, or_by_form: bool = True) -> list[Entry]:
        """The likeliest first. `or_by_form` lets an unknown BIC or error code find an entry that says so."""
        query = query[:LONGEST_QUERY]
        for pattern, replacement in REWRITES:
            query = re.sub(pattern, _template(replacement), query)
        numbers = [*self._hits(query, READINGS)] or [*self._hits(query, LAST_READINGS if or_by_form else ())]
        return [self.entries[number] for number in dict.fromkeys(numbers)]

    def _hits(self, query: str, readings: Iterable[tuple[str, Sequence[str]]]) -> Iterator[int]:
        for pattern, templates in readings:
            if found := re.search(pattern, query):
                for key in (_folded(found.expand(_template(each))) for each in templates):
                    while key.startswith(ELEMENT) and "/" in key and key not in self.keys:
                        key = key.rpartition("/")[0]
                    yield from self.keys.get(key, ())

    def as_json(self) -> str:
        index = {
            "longest": LONGEST_QUERY,
            "element": ELEMENT,
            "rewrites": REWRITES,
            "readings": READINGS,
            "lastReadings": LAST_READINGS,
            "entries": [(each.title, each.kind, each.text, each.address) for each in self.entries],
            "keys": self.keys,
        }
        return json.dumps(index, ensure_ascii=False, separators=(",", ":"))


def _folded(word: str) -> str:
    return word.lower().replace("-", " ")


def _template(text: str) -> str:
    """From JavaScript's way to name a group."""
    return text.replace("$", "\\")
