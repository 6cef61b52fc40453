"""The guides' examples as cases: as printed, corrected, and corrected under their own profile."""

from collections.abc import Iterator

from mt54x_ref.base.guide_folders import GUIDES, Guides
from mt54x_ref.pack.derive import edits, mt_text
from mt54x_ref.pack.derive.derived import error_codes
from mt54x_ref.pack.derive.recipes import Table
from mt54x_ref.pack.examples import Example, ExampleMessage, load_examples


def example_cases(guides: Guides = GUIDES) -> Iterator[Table]:
    for example in load_examples(guides).values():
        for message in example.messages:
            case = _case(example, message)
            yield case
            if message.origin == "corrected":
                yield _under_profile(case, example)


def _case(example: Example, message: ExampleMessage) -> Table:
    expect: Table = {"verdict": "valid" if message.valid else "invalid"}
    if codes := error_codes(list(message.rules)):
        expect["codes"] = codes
    expect["rules"] = list(message.rules)
    xml = edits.is_xml(message.text)
    if message.origin == "corrected" and not xml:
        text = message.text.replace("\r\n", "\n")
        expect |= {"fields": mt_text.fields(text), "tree": mt_text.tree(mt_text.outline(text)), "write": True}
    state = message.origin.replace("-", " ")
    # A message built around a fragment is ours, and is never shown as the publisher's.
    origin = (
        {"origin": "derived", "base": f"the fragment {example.id}, {state}", "edit": message.derived}
        if message.derived
        else {"origin": message.origin}
    )
    return {
        "id": f"example/{message.id}",
        "title": f"{example.title}, {state}.",
        **origin,
        "source": {"guide": example.guide, "section": example.section},
        "rule": None,
        "role": None,
        "type": example.type,
        "profile": None,
        "message": message.text,
        "type_given": not xml and not message.text.startswith("{"),
        "expect": expect,
    }


def _under_profile(case: Table, example: Example) -> Table:
    reason = "A guide's own example goes straight through."
    return case | {
        "id": f"{case['id']}-profile",
        "title": f"{example.title}, corrected, under {example.profile}. {reason}",
        "profile": example.profile,
        "expect": {"market": "valid"},
    }
