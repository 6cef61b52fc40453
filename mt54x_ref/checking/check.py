"""Checks a guide's folder, or one profile file."""

from collections.abc import Sequence
from pathlib import Path

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import GuideFolder
from mt54x_ref.checking.other_files import check_errata_of_rules, check_other_files, noting, place_in
from mt54x_ref.checking.report import Kind, Report
from mt54x_ref.checking.rules import prove
from mt54x_ref.markets.own_guides import OwnGuide, Shelf, read_file
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.cases import case_of
from mt54x_ref.pack.derive.from_examples import example_cases
from mt54x_ref.pack.derive.groups import folder_recipes
from mt54x_ref.pack.derive.marks import marked
from mt54x_ref.pack.derive.recipes import Table
from mt54x_ref.pack.errata import load_errata
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.pack.grading import Grader
from mt54x_ref.pack.outcomes import Outcome
from mt54x_ref.pack.protocol import Implementation, Json
from mt54x_ref.pack.reference_adapter import answer


def check(path: Path) -> Report:
    report = Report()
    if path.is_dir() and not (path / "source.toml").is_file():
        raise Mt54xError(f"{path}: not a guide's folder, since it has no source.toml")
    with noting(report):
        (_check_folder if path.is_dir() else _check_file)(path, report)
    if report.is_proved and not report.rules:
        report.add(
            Kind.NOT_PROVED, f"{path}: it has no rule of its own that is run, so there is nothing to prove"
        )
    return report


def refuse_mistakes(guide: OwnGuide) -> None:
    """Raises an error if a file of the guide cannot be read, or names what does not exist."""
    shelf, report = Shelf(guide.folder.path), Report()
    if (errata := check_other_files(guide.folder, guide.profiles, report)) is not None:
        check_errata_of_rules(
            [shelf.sources(shelf.own_file(each.id)) for each in guide.profiles], errata, report
        )
    if not report.is_proved:
        raise Mt54xError("\n".join(text for text, kind in report.remarks.items() if kind is Kind.MISTAKE))


def _check_file(path: Path, report: Report) -> None:
    shelf = Shelf.around(path)
    sources = [shelf.sources(read_file(path))]
    prove(sources, report)
    errata = [*load_errata(shelf.folder)] if shelf.folder else []
    examples = load_examples(shelf.folder).values() if shelf.folder else ()
    own = {each.id for each in errata} | {each.id for example in examples for each in example.errata}
    check_errata_of_rules(sources, own, report)


def _check_folder(path: Path, report: Report) -> None:
    shelf, sources, abstract = Shelf(path), [], []
    assert shelf.folder
    for id in shelf.paths:
        with noting(report):
            file = shelf.own_file(id)
            if file.table.get("abstract"):
                abstract.append(file)
            else:
                sources.append(shelf.sources(file))
    profiles, all_load = [each.profile for each in sources], report.is_proved
    used = {file.id for each in sources for file in each.lineage}
    for file in (file for file in abstract if file.id not in used and all_load):
        report.add(
            Kind.NOT_PROVED,
            f"{place_in(Path(file.name), 'abstract')}: no profile extends it, so its rules never run",
        )
    errata = check_other_files(shelf.folder, profiles, report)
    if errata is not None:
        check_errata_of_rules(sources, errata, report)
    # Recipes and examples are run under the profiles, and would only repeat their mistakes.
    if report.is_proved:
        _check_stated(shelf.folder, profiles, report)
    prove(sources, report)


def _check_stated(folder: GuideFolder, profiles: Sequence[Profile], report: Report) -> None:
    """A recipe or an example states its result, so it does test the rules."""
    by_id = {profile.id: profile for profile in profiles}

    def ask(request: Json) -> Json:
        try:
            return answer(
                request | {"profile": by_id.get(request.get("profile", ""), request.get("profile"))}
            )
        except Mt54xError as error:
            return {"error": str(error)}

    grader = Grader(Implementation.from_json(answer({"op": "start"})), ask)
    stated: list[tuple[str, Table]] = []
    with noting(report):
        places: dict[str, str] = {}
        for record in folder_recipes(folder, profiles, places):
            stated.append((places.get(record["id"], str(folder.path / "recipes")), record))
    with noting(report):
        for record in example_cases(folder):
            path = folder.path / "examples" / record["id"].split("/")[2] / "example.toml"
            stated.append((f"{path}:1", marked(record, profiles)))
    report.stated_cases = len(stated)
    for place, record in stated:
        with noting(report):
            case = case_of(record)
            for level, result in grader.grade(case, case.levels).items():
                if result.outcome not in (Outcome.PASSED, Outcome.UNSUPPORTED):
                    kind = Kind.MISTAKE if result.is_required or level == "market" else Kind.NOTE
                    detail = "; ".join(" ".join(line.split()) for line in result.detail.split("\n"))
                    report.add(kind, f"{place}: the case {case.id} does not get its stated {level}: {detail}")
