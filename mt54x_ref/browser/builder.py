"""The builder's form and message, for its page."""

from dataclasses import asdict
from typing import Any

from mt54x_ref.base.findings import Severity, Verdict
from mt54x_ref.base.printable import printable
from mt54x_ref.building.entries import Entry, Values
from mt54x_ref.building.forms import Form, form_of
from mt54x_ref.building.messages import build
from mt54x_ref.explaining.summary import summary
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.rule_sentences import sentence
from mt54x_ref.standard.kinds import sese_type, type_name

Json = dict[str, Any]


def _form(profile: Profile, type: str, syntax: str) -> Form:
    """In the route's own syntax, if it has no rules for the one that is wanted."""
    return form_of(profile, type, next((own for own in profile.syntaxes if own == syntax), None))


def form_json(profile: Profile, type: str, syntax: str) -> Json:
    form = _form(profile, type, syntax)
    return {
        "syntax": form.syntax,
        "name": type_name(type if form.syntax == "mt" else sese_type(type)),
        "entries": [
            {
                "inputs": list(map(asdict, entry.inputs)),
                "rules": _wishes(entry, type),
                "usual": entry.in_template,
            }
            for entry in form.entries
            if entry.inputs
        ],
    }


def _wishes(entry: Entry, type: str) -> list[str]:
    """What the route says of the content, or of when the field is needed."""
    telling = (
        rule
        for rule in entry.rules
        if rule.severity is not Severity.INFO
        and (rule.allow or rule.require or rule.twins or rule.has_limit or (rule.when and rule.require == ()))
    )
    return list(dict.fromkeys(sentence(rule, type, of_a_row=True) for rule in telling))


def built_json(profile: Profile, type: str, syntax: str, values: Values) -> Json:
    form = _form(profile, type, syntax)
    built = build(form, values, with_samples=True)
    answer: Json = {
        "verdict": built.verdict,
        "text": built.text,
        "preview": built.preview,
        "samples": list(built.samples),
        "namesByLine": built.names_by_line,
        "summary": list(map(printable, summary(built.text, type))) if built.text else [],
        "faults": [
            (fault.finding.to_json() if fault.finding else {})
            | {"name": fault.name, "message": printable(fault.message), "severity": fault.severity}
            for fault in built.faults
        ],
    }
    if syntax != form.syntax and built.verdict not in (None, Verdict.INVALID):
        from mt54x_ref.browser.details import converted

        answer["converted"] = converted(built.text, type)
    return answer
