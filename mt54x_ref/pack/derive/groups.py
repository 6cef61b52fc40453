"""The files of fixtures/cases: one for each folder of recipes, and those with their own generator."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from mt54x_ref.base.encodings import read_edited
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import GuideFolder, folders_of
from mt54x_ref.base.resources import bundled
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import case_of, cases_under_profiles
from mt54x_ref.pack.derive import derived, recipes
from mt54x_ref.pack.derive.composing.cases import GROUPS as COMPOSED
from mt54x_ref.pack.derive.from_examples import example_cases
from mt54x_ref.pack.derive.from_rules.cases import Gap, derive
from mt54x_ref.pack.derive.marks import marked
from mt54x_ref.pack.derive.outline import RecipeError
from mt54x_ref.pack.derive.recipes import Table, Target

LAST = "guide-folders"
"""The group that fills what the stored others leave open, and so is made after them."""


def names() -> list[str]:
    folders = {path.parent.name for path in bundled("fixtures/recipes").glob("*/*.toml")}
    return sorted({*folders, *_generators(), LAST})


def render(group: str) -> bytes:
    """The bytes of a group's file."""
    if group not in names():
        raise RecipeError(f"there is no group {group!r}; choose from {', '.join(names())}")
    if group == LAST:
        cases = _guide_folder_cases()
    elif group in _generators():
        cases = list(map(marked, _generators()[group]()))
    else:
        cases = from_recipes(bundled(f"fixtures/recipes/{group}"))
    if twice := [name for name, count in Counter(case["id"] for case in cases).items() if count > 1]:
        raise RecipeError(f"{group}: {len(twice)} ids are made twice, such as {twice[0]}")
    lines = (json.dumps(case, separators=(",", ":")) + "\n" for case in sorted(cases, key=lambda c: c["id"]))
    return "".join(lines).encode("ascii")


def from_recipes(
    folder: Path, group: str = "", own: Sequence[Profile] | None = None, places: dict[str, str] | None = None
) -> list[Table]:
    """The cases of a folder of recipes. Every recipe that has a mistake is reported.

    With `own`, the recipes are for these profiles. `places` gets the file and line of each case's recipe.
    """
    cases: list[Table] = []
    mistakes: list[str] = []
    for path in sorted(folder.glob("[!.]*.toml")):
        name = f"{folder.name}/{path.name}" if own is None else str(path)
        try:
            in_file = recipes.read(path)
        except RecipeError as error:
            mistakes.append(f"{name}: {error}")
            continue
        lines = [at for at, line in enumerate(read_edited(path).split("\n"), 1) if "[[recipe]]" in line[:20]]
        for number, layers in enumerate(in_file, 1):
            place = name if own is None or number > len(lines) else f"{name}:{lines[number - 1]}"
            try:
                made = list(_recipe_cases(layers, own))
            except Mt54xError as error:
                label = " ".join(layers[-1][key] for key in ("rule", "name") if key in layers[-1])
                mistakes.append(f"{place}, recipe {number} ({label}): {error}")
                continue
            cases += made
            if places is not None:
                places |= dict.fromkeys((case["id"] for case in made), place)
    if mistakes:
        raise RecipeError("\n".join(mistakes))
    return [marked(case, own or ()) for case in _share_templates(group or folder.name, cases)]


def folder_recipes(
    folder: GuideFolder, own: Sequence[Profile], places: dict[str, str] | None = None
) -> list[Table]:
    """The cases of the recipes that a guide holds in its own folder."""
    cases = from_recipes(folder.path / "recipes", f"market-{folder.id}", own, places)
    if twice := [name for name, count in Counter(case["id"] for case in cases).items() if count > 1]:
        raise RecipeError(f"{folder.path / 'recipes'}: two recipes make the case {twice[0]}; rename one")
    return cases


def _guide_folder_cases() -> list[Table]:
    """The recipes in the built-in guides' folders, and a derived case wherever no recipe gives one."""
    cases = []
    for folder in folders_of():
        cases += folder_recipes(folder, [each for each in profiles() if each.guide == folder.id])
    stated = (*cases_under_profiles(leaving_out=LAST), *map(case_of, cases))
    covered = {role for case in stated for role in case.roles}
    made = [case for each in profiles() for case in derive(each, covered) if not isinstance(case, Gap)]
    return [*cases, *map(marked, _share_templates(LAST, made))]


def _generators() -> dict[str, Callable[[], Iterator[Table]]]:
    return {"examples": example_cases, "templates": _template_cases, **COMPOSED}


def _recipe_cases(layers: list[Table], own: Sequence[Profile] | None) -> Iterator[Table]:
    try:
        for target, recipe in recipes.expand(layers, own):
            try:
                yield from derived.cases(target, recipe)
            except Mt54xError as error:
                where = " ".join(filter(None, (target.profile, target.form, recipe.get("name"))))
                raise RecipeError(f"on {where}: {error}") from None
    except (AttributeError, KeyError, TypeError) as error:  # Of a value deep in `each`, `vars` or `convert`.
        raise RecipeError(f"a value in it is missing or of the wrong kind: {error}") from None


def _share_templates(group: str, cases: list[Table]) -> list[Table]:
    """Where an unedited template passes many rules, makes one case of it that lists them."""
    kept: list[Table] = []
    shared: dict[str, Table] = {}
    for case in cases:
        if not (case["role"] == "passes" and case["edit"] == "none" and "template" in case["base"]):
            kept.append(case)
            continue
        name = f"{group}/{case['profile']}/{case['id'].split('/')[-2]}/template"
        title = "The profile's template shows each of the listed rules met."
        blank: Table = {"id": name, "title": title, "rule": None, "role": None, "passes": []}
        merged = shared.setdefault(name, case | blank)
        if merged["expect"] != case["expect"]:
            raise RecipeError(f"{case['id']}: recipes differ on what the unedited template gives")
        merged["passes"] = sorted({*merged["passes"], case["rule"]})
    return kept + list(shared.values())


def _template_cases() -> Iterator[Table]:
    for profile in profiles():
        for syntax in profile.syntaxes:
            for form in profile.types:
                recipe = {
                    "topic": "template",
                    "name": "valid",
                    "title": f"The starting message of {profile.id} goes straight through.",
                    "vars": {},
                }
                target = Target(None, profile.id, form, syntax, profile.guide, profile.section)
                for case in derived.cases(target, recipe):
                    # Which notices a template gets is stated by the recipes of its market.
                    del case["expect"]["rules"]
                    yield case
