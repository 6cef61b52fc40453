"""Reads the files of a guide's folder that hold no rules, and follows what they name."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mt54x_ref.base.encodings import read_edited
from mt54x_ref.base.english import closest, quoted, suggestion
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import GuideFolder, note_paths, profile_paths
from mt54x_ref.checking.report import Kind, Report
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.proofs.located import Sources
from mt54x_ref.pack.errata import load_errata
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.site.guide_pages import read_pages
from mt54x_ref.site.market_notes import load_notes
from mt54x_ref.site.route_advice import read_advice

_NAMES = (
    *(f"{name}.toml" for name in ("source", "profile", "notes", "pages", "choosing", "errata")),
    *("profiles", "notes", "examples", "recipes"),
)


@contextmanager
def noting(report: Report) -> Iterator[None]:
    """Reports a mistake in a file, and goes on."""
    try:
        yield
    except Mt54xError as error:
        for line in str(error).split("\n"):
            report.add(Kind.MISTAKE, _with_line(line))


def _with_line(error: str) -> str:
    """The readers of the small files name the key, from which its line is found."""
    found = re.fullmatch(r"(.*?\.toml): (.*)", error)
    if not found:
        return error
    if place := re.search(r"at line ([0-9]+),", found[2]):
        return f"{found[1]}:{place[1]}: {found[2]}"
    word = re.search(r"unknown key '([^']+)'|(\w+) must be|'([^']+)' is not a valid", found[2])
    return f"{place_in(Path(found[1]), next(filter(None, word.groups())) if word else '')}: {found[2]}"


def place_in(path: Path, word: str) -> str:
    """The file, and the first line that has the word as a key or in a value."""
    try:
        text = read_edited(path)
    except (OSError, ValueError):
        return str(path)
    word = re.escape(word)
    found = re.search(rf"(?m)^[ \t]*{word}[ \t]*=", text) or re.search(rf"(?<![\w/-]){word}(?![\w/-])", text)
    return f"{path}:{text.count(chr(10), 0, found.start()) + 1 if found else 1}"


def check_other_files(folder: GuideFolder, profiles: Sequence[Profile], report: Report) -> set[str] | None:
    """Gives the ids of the guide's errata, or None if some could not be read."""
    ids = profile_paths(folder).keys()

    def follow(path: Path, what: str, names: Sequence[str], known: Sequence[str]) -> None:
        for name in (name for name in names if name not in known):
            cause = f"the guide has no {what} {quoted(name, 80)}.{suggestion(name, known)}"
            report.add(Kind.MISTAKE, f"{place_in(path, name)}: {cause}")

    usable = [id for id in ids if id in {each.id for each in profiles} or not report.is_proved]
    errata: list[set[str]] = []
    with noting(report):
        own = load_errata(folder)
        errata.append({erratum.id for erratum in own})
        follow(
            folder.path / "errata.toml",
            "profile to use named",
            [id for e in own for id in e.profiles],
            usable,
        )
    with noting(report):
        examples = load_examples(folder)
        errata.append({erratum.id for example in examples.values() for erratum in example.errata})
        for example in examples.values():
            path = example.messages[0].path.with_name("example.toml")
            follow(path, "profile to use named", [example.profile], usable)
            follow(
                path, "example", list(filter(None, (example.confirms, example.counterpart))), list(examples)
            )
    with noting(report):
        notes = load_notes(folder)
        for id, page in notes.items():
            follow(note_paths(folder)[id], "profile to use named", page.profiles, usable)
            follow(note_paths(folder)[id], "page of notes", [page.parent] if page.parent else [], list(notes))
    if (path := folder.path / "pages.toml").exists():
        with noting(report):
            read_pages(path)
    if (path := folder.path / "choosing.toml").exists():
        with noting(report):
            markets = [market for step in read_advice(path).steps for market in step.markets]
            follow(
                path, "market", markets if len(usable) == len(profiles) else [], [p.market for p in profiles]
            )
    _check_names(folder.path, report)
    return set.union(*errata) if len(errata) == 2 else None


def _check_names(folder: Path, report: Report) -> None:
    """A file with a misspelt name would be passed over without a word."""
    for path in sorted(folder.iterdir()):
        if path.name not in _NAMES and path.name[0] not in "._":
            meant = closest(path.name.lower(), (name for name in _NAMES if ("." in name) != path.is_dir()))
            if meant and closest(path.stem.lower(), [Path(meant).stem]):
                report.add(Kind.MISTAKE, f"{path}: nothing reads it. Did you mean {meant}?")
            elif path.suffix == ".toml":
                report.add(
                    Kind.NOTE,
                    f"{path}: it is none of a guide's files, and is read only if a profile extends it",
                )
    for path in sorted(folder.glob("examples/[!.]*/")):
        if path.is_dir() and not (path / "example.toml").is_file():
            report.add(Kind.MISTAKE, f"{path}: an example needs its example.toml")
    for name in ("profiles", "notes", "recipes"):
        for path in sorted(folder.glob(f"{name}/**/[!.]*")):
            is_too_deep = name == "recipes" and path.parent != folder / name
            if path.is_file() and (path.suffix not in (".toml", ".md") or is_too_deep):
                report.add(Kind.NOTE, f"{path}: nothing reads it")


def check_errata_of_rules(all_sources: Sequence[Sources], own: set[str], report: Report) -> None:
    named = [
        (sources, rule) for sources in all_sources for rule in sources.profile.rules if {*rule.errata} - own
    ]
    known = set(own)
    if named:
        known |= {each.id for each in load_errata()}
        known |= {each.id for example in load_examples().values() for each in example.errata}
    for sources, rule in named:
        # A folder stands in the place of a built-in guide with its id.
        replaced = f"{sources.profile.guide}/" if own and rule.guide == sources.profile.guide else "/"
        for id in (
            id for id in rule.errata if id not in own and (id not in known or id.startswith(replaced))
        ):
            cause = f"there is no erratum {quoted(id, 80)}.{suggestion(id, known - {id})}"
            report.add(Kind.MISTAKE, f"{sources.place_of(rule, 'errata', id)}: {cause}")
