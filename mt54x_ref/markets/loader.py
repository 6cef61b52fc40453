"""Turns a profile file and those that it extends into a profile."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal
from functools import cache
from itertools import product
from typing import Any

from mt54x_ref.base.encodings import read_edited
from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.base.errors import Mt54xError, ProfileError
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.guide_folders import GUIDES, profile_paths
from mt54x_ref.base.resources import load_table, prepared
from mt54x_ref.base.sources import Guide, guides
from mt54x_ref.markets.comparisons import RELATIONS
from mt54x_ref.markets.demands import Demand, guard_of, target_of
from mt54x_ref.markets.file_format import ProfileFile, read_profile_file
from mt54x_ref.markets.placeholders import RESERVED, for_type, with_variables
from mt54x_ref.markets.profile import Condition, Mark, MarketRule, Profile
from mt54x_ref.markets.targets import is_mt_field, proved_mt_target, xml_target
from mt54x_ref.standard.kinds import INSTRUCTIONS, TYPES, Syntax

_DEEPEST = 20

Opener = Callable[[str, ProfileFile], ProfileFile]
"""Gives the file that an `extends` names, given the file that names it."""


_built_in_paths = cache(profile_paths)


@cache
def built_in_file(id: str) -> ProfileFile:
    if id not in _built_in_paths():
        hint = (
            suggestion(id, (profile.id for profile in built_in_profiles())) or " `mt54x profiles` lists them."
        )
        raise ProfileError(f"there is no profile {quoted(id)}.{hint}")
    path = _built_in_paths()[id]
    return in_its_place(read_profile_file(path.relative_to(GUIDES.parent).as_posix(), read_edited(path)), id)


def in_its_place(file: ProfileFile, id: str) -> ProfileFile:
    if file.id != id:
        raise file.error(f'the file\'s place in its guide makes its id "{id}", not "{file.id}"', "id")
    return file


@cache
def built_in_profile(id: str) -> Profile:
    file = built_in_file(id)
    if file.table.get("abstract"):
        routes = [profile.id for profile in built_in_profiles() if profile.id.startswith(f"{id}/")]
        hint = f"Use {either(routes)}." if routes else "`mt54x profiles` lists those that can be used."
        raise ProfileError(f"{id} only holds what other profiles share. {hint}")
    # The tests prove the built-in rules, so that a start need not.
    return resolve(file, prove=False)


@cache
def built_in_profiles() -> tuple[Profile, ...]:
    return prepared("profiles") or tuple(
        built_in_profile(id) for id in _built_in_paths() if not built_in_file(id).table.get("abstract")
    )


def resolve(
    file: ProfileFile, open_parent: Opener | None = None, *, prove: bool = True, own: Guide | None = None
) -> Profile:
    """With `prove`, every rule is compiled for every type at once, so that no mistake waits for a message.

    `own` is the guide in whose folder the file is, if that is not built in.
    """
    known = guides() | ({own.id: own} if own else {})
    opener = open_parent or (lambda name, _: built_in_file(name))
    lineages: dict[str, list[ProfileFile]] = {}
    files = _lineage(file, opener, (), lineages)
    merged = _inherited(files)
    variables = load_template_table()["vars"] | _merged(files, "vars")
    if reserved := sorted(variables.keys() & RESERVED):
        raise file.error(f"{{{reserved[0]}}} is built in, so [vars] cannot define it", reserved[0])
    texts = {}
    for key in ("title", "description", "custodian", "market", "channel", "section"):
        with file.at(key):
            texts[key] = with_variables(merged.get(key, ""), variables)
    source = _guide(files, known)
    if not source:
        raise file.error("the rules need a source: add a [guide] table with publisher, title and edition")
    types = tuple(sorted({str(type) for type in merged.get("types", INSTRUCTIONS)}))
    syntaxes = tuple(merged.get("syntaxes", ["mt"]))
    rules = []
    for each in files:
        guide = _guide(lineages[each.name], known) or source
        for number in range(len(each.table.get("rule", []))):
            with _explained(each.table["rule"][number], each, file, syntaxes):
                rule = _rule(each, number, guide, texts["section"], variables, types, syntaxes, prove)
            if rule:
                rules.append(rule)
            elif prove and each is file:
                offer = f"it offers {either(types, 'and')} in {either(syntaxes, 'and')}"
                raise file.error(
                    f"the profile has none of the rule's types, or not its syntax: {offer}", rule=number
                )
    marked = _of_one_guide(files)
    if source is own:
        marked = [each for each in marked if _guide(lineages[each.name], known) in (own, None)]
    confirmation = _merged(files, "confirmation")
    template = {}
    for each in files:
        for key, text in each.table.get("template", {}).items():
            with each.at(key, table="template"):
                field = with_variables(key, variables)
                template[field] = with_variables(text, variables)
                if prove:
                    _prove_field(field, types[0])
    return Profile(
        **texts | {"title": texts["title"] or file.id, "custodian": texts["custodian"] or source.publisher},
        id=file.id,
        types=types,
        syntaxes=syntaxes,
        source=source,
        rules=_without(rules, files),
        covers=tuple(file.table.get("covers", ())),
        rulings=tuple(ruling for each in files for ruling in each.table.get("rulings", ())),
        variables=variables,
        template_fields=template,
        custodian_bics=tuple(merged.get("route", {}).get("custodian_bics", ())),
        platform_bics=tuple(merged.get("route", {}).get("platform_bics", ())),
        is_last_resort=merged.get("route", {}).get("last_resort", False),
        url=merged.get("url", ""),
        marks=tuple(
            mark for each in marked for mark in _marks(each, file, variables, types, syntaxes, prove)
        ),
        real_samples=load_template_table()["samples"] | _merged(files, "samples"),
        confirmed_safekeeping=confirmation.get("place_of_safekeeping", ""),
        confirmation_drops_ignored=confirmation.get("drop_ignored", False),
        confirmation_names_linked_type=confirmation.get("name_linked_type", False),
        confirmation_repeats_settlement_date=confirmation.get("repeat_settlement_date", False),
    )


@cache
def load_template_table() -> dict[str, Any]:
    return load_table("markets/data/template.toml")


def lineage_of(file: ProfileFile, opener: Opener) -> list[ProfileFile]:
    """The file after all that it extends, each once."""
    return _lineage(file, opener, (), {})


def _prove_field(field: str, type: str) -> None:
    if is_mt_field(field):
        proved_mt_target(for_type(field, type))
    else:
        xml_target(for_type(field, type), type)


def _lineage(
    file: ProfileFile, opener: Opener, below: tuple[str, ...], known: dict[str, list[ProfileFile]]
) -> list[ProfileFile]:
    """The file after all that it extends, each once. `known` keeps those worked out, by the file's name."""
    if file.name in known:
        return known[file.name]
    if file.name in below:
        raise file.error("the profiles extend each other in a circle", "extends")
    if len(below) > _DEEPEST:
        raise file.error(f"profiles may extend each other {_DEEPEST} levels deep at most", "extends")
    extends = file.table.get("extends", [])
    files: dict[str, ProfileFile] = {}
    for name in dict.fromkeys([extends] if isinstance(extends, str) else extends):
        with file.at("extends"):
            parent = opener(name, file)
        for each in _lineage(parent, opener, (*below, file.name), known):
            if (other := files.setdefault(each.id, each)).text != each.text:
                raise file.error(f"{other.name} and {each.name} have the same id, {each.id}", "extends")
    if file.id in files:
        raise file.error(f"it extends a profile with the same id, {file.id}; choose another", "id")
    known[file.name] = [*files.values(), file]
    return known[file.name]


def _inherited(files: list[ProfileFile]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for each in files:
        if "guide" in each.table:
            # Another guide is another publisher's route, whatever rules it takes over.
            merged |= {"custodian": "", "description": "", "url": "", "route": {}}
        merged |= each.table
    return merged


def _merged(files: list[ProfileFile], key: str) -> dict[str, Any]:
    return {name: value for file in files for name, value in file.table.get(key, {}).items()}


def _guide(lineage: list[ProfileFile], known: Mapping[str, Guide]) -> Guide | None:
    """The guide that a file names or inherits."""
    for each in reversed(lineage):
        guide = each.table.get("guide")
        if isinstance(guide, dict):
            return Guide(id=each.id, **guide)
        if guide is not None and guide in known:
            return known[guide]
        if guide is not None:
            wanted = f"Use {either(known)}, or a [guide] table with publisher, title and edition."
            raise each.error(f"there is no built-in guide {quoted(guide)}. {wanted}", "guide")
    return None


def _filled(value: Any, variables: Mapping[str, str]) -> Any:
    if isinstance(value, list):
        items = (_filled(item, variables) for item in value)
        # A variable that is empty takes its pattern or condition out of the list.
        return tuple(item for item in items if not _is_void(item))
    if isinstance(value, dict):
        return {key: _filled(item, variables) for key, item in value.items()}
    return with_variables(value, variables) if isinstance(value, str) else value


def _is_void(item: Any) -> bool:
    if isinstance(item, dict):
        return item.get("field") == "" or item.get("is_not") == ()
    return bool(item == "")


def _of_one_guide(files: list[ProfileFile]) -> list[ProfileFile]:
    """Without the files of another publisher, whose rules the profile only takes over."""
    own = [at for at, file in enumerate(files) if isinstance(file.table.get("guide"), dict)]
    return files[own[-1] :] if own else files


@contextmanager
def _explained(
    entry: dict[str, Any], file: ProfileFile, route: ProfileFile, syntaxes: tuple[Any, ...]
) -> Iterator[None]:
    """Adds to the error of a rule or mark what the profile that is being loaded has to do with it."""
    try:
        yield
    except ProfileError as error:
        syntax = _syntax_of(entry, file, syntaxes)
        field = entry.get("field") or next((each["field"] for each in entry.get("any", ())), "")
        is_inherited = file is not route and "syntax" not in entry and "syntaxes" not in file.table
        if other := _other_syntax(field, syntax):
            origin = f", the first syntax of {route.id} ({route.name}), which inherits it" * is_inherited
            cure = f', or put syntaxes = ["{other}"] at the top of its file' * is_inherited
            more = f'It is read as "{syntax}"{origin}. Give it syntax = "{other}"{cure}'
        elif file is not route and any(f"{{{name}}}" in str(entry) for name in route.table.get("vars", ())):
            more = f"That is with the [vars] of {route.id} ({route.name})"
        else:
            raise
        raise ProfileError(f"{str(error).removesuffix('.')}. {more}.".replace("?. ", "? ")) from None


def _syntax_of(entry: dict[str, Any], file: ProfileFile, syntaxes: tuple[Any, ...]) -> Any:
    return entry.get("syntax", file.table.get("syntaxes", syntaxes)[0])


def _other_syntax(field: str, syntax: Syntax) -> Syntax | None:
    """The syntax that has the field, if the given one has not."""

    def has_it(syntax: Syntax) -> bool:
        for type in TYPES:
            with suppress(Mt54xError):
                return bool(field and target_of(field, type, syntax, True))
        return False

    other: Syntax = "sese" if syntax == "mt" else "mt"
    return other if has_it(other) and not has_it(syntax) else None


def _marks(
    file: ProfileFile,
    route: ProfileFile,
    variables: Mapping[str, str],
    types: tuple[str, ...],
    syntaxes: tuple[Any, ...],
    prove: bool,
) -> Iterator[Mark]:
    for table in file.table.get("mark", []):
        with _explained(table, file, route, syntaxes), file.at("any", table="mark"):
            entry = _filled(table, variables)
            syntax = _syntax_of(entry, file, syntaxes)
            conditions = {key: tuple(map(_condition, entry.get(key, ()))) for key in ("any", "all")}
            mark = Mark(**entry | conditions | {"syntax": syntax})
            for condition, type in product((*mark.any, *mark.all), types) if prove else ():
                guard_of(condition, type, syntax, prove)
        if syntax in syntaxes:
            yield mark


def _rule(
    file: ProfileFile,
    number: int,
    source: Guide,
    section: str,
    variables: Mapping[str, str],
    types: tuple[str, ...],
    syntaxes: tuple[Any, ...],
    prove: bool,
) -> MarketRule | None:
    """None if the profile offers none of the rule's types, or not its syntax."""
    entry = {}
    for key, value in file.table["rule"][number].items():
        with file.at(key, number):
            entry[key] = _filled(value, variables)
    own_types = tuple(type for type in types if type in map(str, entry.get("types", types)))
    syntax = _syntax_of(entry, file, syntaxes)
    if not own_types or syntax not in syntaxes:
        return None
    if not entry.get("section", section):
        raise file.error(
            "the rule needs a source: give its section, or one for the whole profile", rule=number
        )
    severity = entry.get("severity", "error")
    rule = MarketRule(
        id=f"{file.id}.{entry['id']}",
        title=entry["title"],
        field=entry.get("field", ""),
        syntax=syntax,
        types=own_types,
        source=source,
        section=entry.get("section", section),
        severity=Severity.INFO if severity == "ignored" else Severity(severity),
        ignored=severity == "ignored",
        when=tuple(map(_condition, entry.get("when", ()))),
        require=() if entry.get("require") is True else entry.get("require"),
        forbid=() if entry.get("forbid") is True else entry.get("forbid") or None,
        at_most=Decimal(str(entry["at_most"])) if "at_most" in entry else None,
        at_least=Decimal(str(entry["at_least"])) if "at_least" in entry else None,
        comparisons=tuple((key, entry[key]) for key in RELATIONS if key != "same_as" and entry.get(key)),
        stated_status=entry.get("status", ""),
        **{key: entry[key] for key in _COPIED if key in entry},
    )
    for type in own_types if prove and rule.checkable else ():
        Demand(rule, type, lambda key: file.at(key, number))
    return rule


_COPIED = (
    "only",
    "allow",
    "same_as",
    "example",
    "message",
    "sentence",
    "note",
    "ruling",
    "errata",
    "not_checkable",
    "obsolete",
    "basis",
    "consequence_basis",
    "words",
)


def _condition(entry: dict[str, Any]) -> Condition:
    patterns = entry.get("is") or entry.get("is_not", ())
    return Condition(entry["field"], patterns, negated="is_not" in entry or entry.get("absent", False))


def _without(rules: list[MarketRule], files: list[ProfileFile]) -> tuple[MarketRule, ...]:
    known = {f"{file.id}.{rule['id']}" for file in files for rule in file.table.get("rule", [])}
    dropped = set()
    for file in files:
        for id in file.table.get("without", ()):
            if id not in known:
                raise file.error(
                    f"no inherited rule has the id {quoted(id, 80)}.{suggestion(id, known)}", "without"
                )
            dropped.add(id)
    return tuple(rule for rule in rules if rule.id not in dropped)
