"""The cases as a zip of plain files, for use without the runner."""

import json
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from mt54x_ref.base.atomic_files import replacing
from mt54x_ref.base.resources import bundled
from mt54x_ref.base.sources import guides
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import CASE_FORMAT, PACK_VERSION, RESTS_ON, Case, load_cases, pack_digest
from mt54x_ref.pack.guide_cases import GuideCases
from mt54x_ref.pack.profile_export import own_files, profile_json

_SUFFIXES = {"mt": "fin", "xml": "xml"}


def write_corpus(path: Path, cases: Sequence[Case] | None = None, own: GuideCases | None = None) -> None:
    """Write the zip of the pack, or of a user's own rules. The same cases give the same bytes."""
    if cases is None:
        cases = own.cases if own else load_cases()
    with replacing(path) as unfinished, zipfile.ZipFile(unfinished, "w") as archive:
        for name, text in _files(cases, own):
            entry = zipfile.ZipInfo(f"mt54x-corpus/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)


def _files(cases: Sequence[Case], own: GuideCases | None) -> Iterator[tuple[str, str]]:
    yield "README.md", bundled("conformance/corpus-readme.md").read_text(encoding="utf-8")
    yield "protocol.md", bundled("docs/vendors/protocol.md").read_text(encoding="utf-8")
    for schema in sorted(bundled("conformance/schemas").glob("*.json")):
        yield f"schemas/{schema.name}", schema.read_text(encoding="utf-8")
    entries = []
    for case in cases:
        message, record = f"cases/{case.id}.{_SUFFIXES[case.syntax]}", f"cases/{case.id}.json"
        yield message, case.message
        yield record, json.dumps(case.to_json()) + "\n"
        marks = {"tolerant": sorted(case.tolerant), "releases": case.releases, "rests_on": case.rests_on}
        entries.append({"id": case.id, "message": message, "case": record, "levels": case.levels} | marks)
    named = {case.profile for case in cases}
    used = {each.id: each for each in (*profiles(), *(own.profiles if own else ())) if each.id in named}
    texts, names = own_files(own) if own and own.files else ({}, {})
    yield from ((f"guide/{name}", text) for name, text in texts.items())
    carried = {}
    for id, profile in used.items():
        carried[id] = {"digest": profile.digest, "rules": f"profiles/{id}.json"}
        yield carried[id]["rules"], json.dumps(profile_json(profile), indent=1) + "\n"
        if id in names:
            carried[id]["file"] = f"guide/{names[id]}"
    sources = guides() | {rule.guide: rule.source for each in used.values() for rule in each.rules}
    sources |= {each.guide: each.source for each in used.values()}
    cited = {case.source["guide"] for case in cases} if own else sources
    manifest = {
        "format": CASE_FORMAT,
        "version": PACK_VERSION,
        "digest": pack_digest(cases),
        "guides": {name: guide.cite() for name, guide in sources.items() if name in cited},
        "profiles": carried,
        "without_case": [gap._asdict() for gap in own.gaps] if own else [],
        "rests_on": RESTS_ON,
        "cases": entries,
    }
    yield "manifest.json", json.dumps(manifest, indent=1) + "\n"
