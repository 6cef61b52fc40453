"""The readers of one message: MT, XML and message JSON."""

import json
import re
from contextlib import suppress
from functools import cache, partial

from mt54x_ref import (
    ConversionError,
    Result,
    convert,
    match,
    parse,
    reconcile,
    template,
    validate,
)
from mt54x_ref.explaining.summary import summary
from mt54x_ref.fin.json_form import from_json, to_json
from mt54x_ref.fin.message import LINE_END
from mt54x_ref.inputs.framing import frames
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.standard.shapes import parts_of
from scripts.upkeep.fuzzing.target import Target, on_text

_MOST_SEEDS = 40
PADDING = re.compile("[ \t\r\n\f$\x00-\x03\x1a\ufeff]")
WRAPPING = re.compile(r'[>"\\#]')


def check_frames(text: str) -> None:
    """Each message stands where it says. None is lost, and without a wrapper nothing is but padding."""
    found = list(frames([text]))
    line_starts = [0, *(line_end.end() for line_end in LINE_END.finditer(text))]
    for frame in found:
        assert frame.text
        if frame.is_message:
            shown = (frame.origin or frame).text
            assert text.startswith(shown, line_starts[frame.line - 1] + frame.column - 1)
    if any(frame.kind in ("unreadable", "encoded") for frame in found):
        return
    kept = "".join(frame.text for frame in found)
    if "<!--" not in text and "<?" not in text.replace("<?xml ", ""):
        assert kept.count("{1:F01") >= text.count("{1:F01")
    if not WRAPPING.search(text):
        assert PADDING.sub("", kept) == PADDING.sub("", text)


def check_result(text: str, result: Result) -> None:
    lines = LINE_END.split(text.removeprefix("\ufeff"))
    for finding in result.findings:
        assert 1 <= finding.line <= len(lines), finding
        assert 1 <= finding.column <= len(lines[finding.line - 1]) + 1, finding
    assert result.findings or result.verdict == "valid"


def check_fin(text: str) -> None:
    check_frames(text)
    message = parse(text)
    assert str(message) == text
    assert from_json(json.loads(json.dumps(to_json(message)))) == text
    for profile, type in (("cs-2021/ch", None), ("ubs-us/drs", "542")):
        result = validate(text, profile=profile, type=type)
        check_result(text, result)
        if result.verdict not in ("invalid", "unchecked") and str(result.type).isdigit():
            assert all(parts_of(str(field)) for field in parse(text.removeprefix("\ufeff")).fields)


def check_xml(text: str) -> None:
    check_frames(text)
    for profile in ("smpg", "ceu/dcp/pl-kdpw"):
        check_result(text, validate(text, profile=profile))


def check_json(text: str) -> None:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return
    with suppress(ConversionError):
        from_json(data)


def check_follow_up(text: str) -> None:
    """What is not valid is never converted, what is converted is valid, and no day is stopped by it."""
    result, is_xml = validate(text), text.lstrip().startswith("<")
    if not is_xml:
        assert str(parse(text)) == text
    summary(text, None)
    with suppress(ConversionError):
        converted = convert(text, "mt" if is_xml else "sese", sender="EXMPGB2L", receiver="CUSTCHZZ")
        assert result.verdict == "valid"
        assert validate(converted.text).verdict == "valid"
    day = [_instruction(), text.encode(errors="replace")]
    assert reconcile(day).outcomes
    assert match(day).matches


@cache
def _instruction() -> str:
    return template("smpg", 541)


def fin_seeds() -> list[str]:
    texts = [example.corrected for example in load_examples().values() if ":16R:" in example.corrected[:200]]
    answer = "{1:F21BANKGB2LAXXX0001000001}{4:{177:2610071200}{451:0}}"
    return [*texts, f"Title\n{answer}{texts[0]}{{5:{{CHK:1}}}}$"]


def xml_seeds() -> list[str]:
    texts = [template("smpg", type, syntax="sese") for type in ("540", "543", "545")]
    return [*texts, template("ceu/dcp/pl-kdpw", "542")]


def json_seeds() -> list[str]:
    return [json.dumps(to_json(parse(text))) for text in fin_seeds()[::4]]


def valid_cases(*types: str) -> list[str]:
    """Only a valid message reaches the readers behind the validator."""
    texts = [
        case.message for case in load_cases() if case.type in types and case.expect.get("verdict") == "valid"
    ]
    return texts[:: len(texts) // _MOST_SEEDS + 1]


TARGETS = {
    "fin": Target(on_text(check_fin), fin_seeds),
    "xml": Target(on_text(check_xml), xml_seeds),
    "json": Target(on_text(check_json), json_seeds),
    "status": Target(on_text(check_follow_up), partial(valid_cases, "548")),
    "follow-up": Target(on_text(check_follow_up), partial(valid_cases, "sese.020", "sese.024", "sese.027")),
}
