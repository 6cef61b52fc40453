"""Marks a finished case: its tolerant levels, the releases in which it holds, and what it rests on."""

import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import cache

from mt54x_ref.base.resources import bundled
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.base.stored_tables import check_keys, read_toml, reading
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import LEVELS, RESTS_ON
from mt54x_ref.pack.derive import edits
from mt54x_ref.pack.derive.outline import RecipeError
from mt54x_ref.pack.derive.recipes import FORMAT, MARK_KEYS, Table
from mt54x_ref.pack.protocol import CURRENT_RELEASES
from mt54x_ref.sese.document import find_documents
from mt54x_ref.sese.schema import BODIES
from mt54x_ref.sese.tree import Element, read_xml
from mt54x_ref.settlement.mapping import GROUPS, mapping
from mt54x_ref.standard.kinds import SESE_TYPES
from mt54x_ref.standard.releases import RELEASES

_LEVEL_GROUPS = {
    "reading": "fields tree values header write",
    "judging": "verdict codes market convert confirm",
}
_CONDITIONS = ("rules", "tests", "verdict", "types", "syntax", "text", "edit")
_SEVERITY_BEHIND = {"rejected": "error", "repair": "repair"}
_OPTIONAL_IN_A_PART = re.compile(r"::(?:PSTT|RSTT)/|<(?:\w+:)?(?:PrevslySttld|RmngToBeSttld)")


def marked(case: Table, own: Sequence[Profile] = ()) -> Table:
    """The case as it is stored. It may bring the keys of its recipe that state exceptions.

    Its profile is one of `own`, or else a built-in one.
    """
    deciding = _deciding_rules(case, own)
    stated = {key: case[key] for key in MARK_KEYS if key in case}
    if (rests_on := stated.get("rests_on") or _rests_on(case)) not in RESTS_ON:
        raise RecipeError(f"{case['id']}: `rests_on` is one of {', '.join(RESTS_ON)}")
    try:
        release = _year(stated["release"]) if "release" in stated else None
        releases = _years(stated["releases"]) if "releases" in stated else _releases(case, release)
        tolerant = _tolerant(case, stated, deciding)
        if _is_invalid_anyway(case, stated, releases):
            reason = "The message is invalid in any release, but the rest of its result depends on which."
            others = [level for level in case["expect"] if level in LEVELS and level != "verdict"]
            releases, tolerant = [], dict.fromkeys(others, reason) | tolerant
        marks = {
            "tolerant": tolerant,
            "tolerated": _tolerated(case, deciding),
            "releases": releases,
            "release": release,
            "rests_on": rests_on,
        }
    except RecipeError as error:
        raise RecipeError(f"{case['id']}: {error}") from None
    plain = {key: value for key, value in case.items() if key not in MARK_KEYS}
    return plain | {key: value for key, value in marks.items() if value}


def _is_invalid_anyway(case: Table, stated: Table, releases: list[int]) -> bool:
    """Whether a fault of every release stands in a message that only one of the current two would take."""
    if case["expect"].get("verdict") != "invalid" or not stated.keys().isdisjoint({"release", "releases"}):
        return False
    return bool(releases) and not set(CURRENT_RELEASES) <= set(releases)


def _rests_on(case: Table) -> str:
    if case["id"].startswith("example/"):
        return "example"
    is_template = case["base"].startswith("the template of") and "\n" not in case["base"]
    # The rules on input and on a profile's scope are our own, and have no source but their records.
    is_ours = (case["rule"] or "").startswith(("input.", "profile.", "xml.dtd", "xml.limit"))
    return "record" if is_ours or (is_template and case["edit"] == "none") else "edit"


def _tolerant(case: Table, stated: Table, deciding: list[MarketRule]) -> dict[str, str]:
    own = stated.get("tolerant", {})
    own = {" ".join(LEVELS): own} if isinstance(own, str) else own
    reasons: dict[str, str] = {}
    for levels, reason in (*own.items(), *_listed_reasons(case), *_worked_out_reasons(case, deciding)):
        reasons = dict.fromkeys(_levels(levels), reason) | reasons
    demanded = _levels(stated.get("required", ""))
    return {level: reasons[level] for level in case["expect"] if level in reasons and level not in demanded}


@cache
def _levels(words: str) -> tuple[str, ...]:
    levels = tuple(level for word in words.split() for level in _LEVEL_GROUPS.get(word, word).split())
    if unknown := [level for level in levels if level not in LEVELS]:
        raise RecipeError(f"{unknown[0]!r} is not a level")
    return levels


def _listed_reasons(case: Table) -> Iterator[tuple[str, str]]:
    expect = case["expect"]
    words = {
        "rules": expect.get("rules", []),
        "tests": [case["rule"] or ""],
        "verdict": [expect.get("verdict", "valid")],
        "types": [case["type"] or ""],
        "syntax": ["xml" if edits.is_xml(case["message"]) else "mt"],
    }
    for entry in _entries("tolerance", "tolerant"):
        if all(_any_fits(tuple(words[key]), entry[key]) for key in words if key in entry):
            # What a conversion gives may have the other syntax, and so other line ends.
            texts = [case["message"]] if "syntax" in entry else _texts(case)
            places = {"text": texts, "edit": [case.get("edit") or ""]}
            if all(any(map(re.compile(entry[key]).search, places[key])) for key in places if key in entry):
                yield entry.get("levels", " ".join(LEVELS)), entry["reason"]


@cache
def _any_fits(words: tuple[str, ...], patterns: str) -> bool:
    return any(fnmatchcase(word, pattern) for word in words for pattern in patterns.split())


def _worked_out_reasons(case: Table, deciding: list[MarketRule]) -> Iterator[tuple[str, str]]:
    expect = case["expect"]
    fired = expect.get("rules", [])
    if case["message"].startswith(":") and not case["type_given"] and "compose" not in expect:
        yield "judging", "Nothing obliges an implementation to guess the type of block 4 alone."
    errors = [rule for rule in map(fixed_rules().get, fired) if rule and rule.severity == "error"]
    if not all(rule.code_confirmed for rule in errors):
        yield "codes", "The error code is recalled or inferred."
    if len({tuple(codes) for codes in expect.get("codes", [])}) > 1:
        yield "codes", "The network names the first fault only, and the message has several."
    if deciding and all(rule.basis == "inferred" for rule in deciding):
        yield "market", "The guide does not state the rule: it is inferred."
    if expect.get("convert", {}).get("refused"):
        yield "convert", "No source says whether to refuse what the other syntax cannot hold."
    if "message" in expect.get("convert", {}) and _needs_an_inferred_row(case):
        yield "convert", "No published equivalence was seen: the pairing follows from names and definitions."
    if not case["profile"] and _OPTIONAL_IN_A_PART.search(expect.get("confirm", {}).get("message", "")):
        yield "confirm", "What settled before, and what remains, are optional in a confirmation."


def _needs_an_inferred_row(case: Table) -> bool:
    texts = filter(edits.is_xml, (case["message"], case["expect"]["convert"]["message"]))
    bodies = (document.body for text in texts for document in find_documents(read_xml(text)))
    return any(_has_inferred("message", body) for body in bodies if body.name in map(BODIES.get, SESE_TYPES))


def _has_inferred(group: str, scope: Element) -> bool:
    for row in mapping()[group]:
        for element in (found for path in row.paths for found in scope.find_all(path)):
            inner, parts = ("party", element.children) if row.shape == "chain" else (row.shape, [element])
            if row.inferred or (inner in GROUPS and any(_has_inferred(inner, part) for part in parts)):
                return True
    return False


def _tolerated(case: Table, deciding: list[MarketRule]) -> dict[str, list[str]]:
    """A stated rule must stop the message. Whether by rejection or by repair, the guide may leave open."""
    if not deciding or any(rule.consequence_basis != "inferred" for rule in deciding):
        return {}
    return {"market": [verdict for verdict in _SEVERITY_BEHIND if verdict != case["expect"]["market"]]}


def _deciding_rules(case: Table, own: Sequence[Profile]) -> list[MarketRule]:
    """The profile's rules to which the case owes the verdict `rejected` or `repair`."""
    severity = _SEVERITY_BEHIND.get(case["expect"].get("market", ""))
    if not severity:
        return []
    among = own if any(each.id == case["profile"] for each in own) else profiles()
    rules = next((each.rules for each in among if each.id == case["profile"]), ())
    return [
        rule for rule in rules if rule.severity == severity and rule.id in case["expect"].get("rules", [])
    ]


def _releases(case: Table, release: int | None) -> list[int]:
    """The releases that know, and do not know, the same of the message as the one that it is judged by."""
    texts = _texts(case)
    spans = [
        range(feature["since"], feature.get("until", RELEASES[-1]) + 1)
        for feature in _entries("releases", "feature")
        if any(map(re.compile(feature["text"]).search, texts))
    ]
    known = {year: [year in span for span in spans] for year in RELEASES}
    if release is None:
        lacks_sequence = "structure.unknown-sequence" in case["expect"].get("rules", [])
        knowing_all = [year for year in RELEASES if all(known[year]) and not lacks_sequence]
        release = max(knowing_all, default=RELEASES[-1])
    holding = [year for year in RELEASES if known[year] == known[release]]
    return holding if len(holding) < len(RELEASES) else []


def _years(stated: str | int) -> list[int]:
    """The years meant by `2016-2024 2026`."""
    ends = [[_year(end) for end in word.split("-")] for word in str(stated).split()]
    return sorted({year for span in ends for year in range(span[0], span[-1] + 1)})


def _year(stated: str | int) -> int:
    if str(stated) not in map(str, RELEASES):
        raise RecipeError(f"{stated!r} is no release from {RELEASES[0]} to {RELEASES[-1]}")
    return int(stated)


def _texts(case: Table) -> list[str]:
    products = (case["expect"].get(level, {}) for level in ("convert", "confirm"))
    return [case["message"], *(product["message"] for product in products if "message" in product)]


@cache
def _entries(name: str, key: str) -> list[Table]:
    kinds = dict.fromkeys((*_CONDITIONS, "levels", "reason"), str) | {"since": int, "until": int}
    with reading(path := bundled(f"fixtures/recipes/{name}.toml")):
        entries: list[Table] = read_toml(path, FORMAT)[key]
        for number, entry in enumerate(entries, 1):
            check_keys(entry, f"entry {number}", **kinds)
    return entries
