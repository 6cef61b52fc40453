"""The account of a case that did not pass, as plain text for the terminal, JUnit and the report."""

import textwrap

from mt54x_ref.base.printable import printable_lines
from mt54x_ref.base.sources import guides
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.cases import Case
from mt54x_ref.pack.results import Results


def describe_failure(case: Case, results: Results, rerun: str, source: str) -> str:
    lines = [case.title, ""]
    for level, detail in results.details[case.id].items():
        heading = f"{level}: {results.cases[case.id][level].label}"
        if tolerance := results.tolerant.get(case.id, {}).get(level):
            heading += f", which is tolerated. {tolerance}"
        lines += [heading, textwrap.indent(detail, "  "), ""]
    facts = {"Source": source, "Rule": case.rule, "Profile": case.profile, "Edit": case.edit}
    for name, fact in (facts | {"Rerun": rerun}).items():
        if fact:
            lines.append(f"{name + ':':9}" + fact.strip().replace("\n", "\n" + " " * 9))
    lines += ["", f"Message (type {case.type} given):" if case.type_given else "Message:"]
    message = case.message.replace("\r\n", "\n").removesuffix("\n")
    lines += [f"{number:4}  {line}" for number, line in enumerate(message.split("\n"), 1)]
    return printable_lines("\n".join(lines))


def citation(case: Case, profile: Profile | None) -> str:
    """The case's profile knows the guides that are not built in."""
    own = (profile.source, *(rule.source for rule in profile.rules)) if profile else ()
    guide = next((each for each in (*own, *guides().values()) if each.id == case.source["guide"]), None)
    if not guide:
        return ", ".join(case.source.values())
    return f"{guide.cite(case.source['section'])}. {guide.note}".strip()
