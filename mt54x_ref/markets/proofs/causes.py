"""Says in plain words why a pattern matches no valid text."""

import re

from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.fin.formats import X_SET, format_of
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.proofs.places import Place, bodies, places_of
from mt54x_ref.markets.targets import Target, XmlPath, pattern_for
from mt54x_ref.standard.field_context import code_problem
from mt54x_ref.standard.kinds import Syntax
from mt54x_ref.standard.releases import IN_FORCE
from mt54x_ref.standard.shapes import Shapes, faults_of
from mt54x_ref.standard.tables import structure

_LISTED_IN_FULL = 12


def why_no_match(pattern: str, target: Target, type: str, syntax: Syntax) -> str:
    places = places_of(target, type, syntax)
    sample = pattern_for(target, pattern).sample
    if isinstance(target, Selector):
        return _why_no_field(pattern, sample, target, places, type)
    if not isinstance(target, XmlPath):
        return f"The header has a BIC, {'always of 11' if syntax == 'mt' else 'of 8 or 11'} characters."
    path, content = places[0].path, places[0].content
    name = path.rpartition("/")[2]
    kind = next((slot.kind for body in bodies(type).values() if (slot := body.at(path))), None)
    if content.kind == "group":
        inner = f", such as {path}/{next(iter(kind.slots))}" if kind and kind.slots else ""
        return f"{name} has no text of its own. Name an element in it{inner}."
    if content.kind == "code":
        return f"{name} takes no such code. {_choices(sample, re.findall('[A-Za-z0-9]+', content.valid))}"
    registers = {"currency": "a currency of ISO 4217", "country": "a country of ISO 3166"}
    return f"{name} takes {registers.get(content.kind) or (kind.wants if kind else 'a currency')}."


def _choices(word: str, known: list[str]) -> str:
    guess = suggestion(word, known).strip() if len(known) > _LISTED_IN_FULL else ""
    return guess or f"It takes {either(known)}."


def _why_no_field(pattern: str, sample: str, target: Selector, places: tuple[Place, ...], type: str) -> str:
    written = re.match(r":([0-9]{2}[A-Z]):(?::([^/]{4,})/)?", sample)
    tag, qualifier = written.groups("") if written else ("", "")
    qualifiers = [each for each in dict.fromkeys(place.qualifier for place in places) if each]
    if qualifier and qualifiers and qualifier not in qualifiers:
        if target.qualifiers and qualifier not in target.qualifiers:
            return f"It has the qualifier {qualifier}, but its field is {either(target.qualifiers)}."
        return f"{target.sequence} has no qualifier {qualifier} there. {_choices(qualifier, qualifiers)}"
    places = tuple(place for place in places if not qualifier or place.qualifier in (qualifier, ""))
    place = next((place for place in places if place.tag == tag), None)
    form = format_of(tag)
    if not place or not form:
        tags = either(dict.fromkeys(place.tag for place in places))
        return f"Its field is {tags}, " + (
            f"not {tag}." if tag else "and starts with that tag between colons."
        )
    if foreign := re.sub(f"{X_SET}|\n", "", sample):
        return f"MT has no character {quoted(foreign[0])}."
    if tag == "35B" and not re.match(":35B:ISIN [A-Z0-9]{12}$", sample, re.MULTILINE) and "ISIN" in sample:
        return "The word ISIN is followed by one space and 12 capital letters or digits."
    if pattern.endswith("<*>"):
        sample += place.content.samples[0][len(sample) :].lstrip("/" * sample.endswith("/"))
    spec = structure(type).by_id[target.sequence]
    if problem := code_problem(0, Shapes()[sample], spec, type, IN_FORCE):
        return problem.message
    wanted = f"The field is {form.template}, in Swift's notation {' '.join(form.notation.split())}."
    if "<*>" in pattern[:-3] or not (faults := faults_of(sample)):
        return wanted
    return f"Take {quoted(sample, 80)}: {faults[0].message}" + f" {wanted}" * (
        form.template not in faults[0].message
    )
