"""The readers of wrappers, archives and changed layouts, each with seeds of its own form."""

from contextlib import suppress
from functools import partial

from mt54x_ref import (
    Mt54xError,
    template,
    validate,
    validate_all,
)
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.reading import is_packed
from scripts.upkeep.fuzzing.messages import check_frames, check_result
from scripts.upkeep.fuzzing.target import Target
from scripts.upkeep.wrapping import FORMS, data_pdu, in_base64


def check_file(data: bytes) -> None:
    """No content raises, the chunks do not matter, and `validate` passes only what `validate_all` passes."""
    results = list(validate_all(data))
    assert results == list(validate_all(data[start : start + 700] for start in range(0, len(data), 700)))
    with suppress(Mt54xError):  # An unknown encoding.
        if validate(data).verdict == "valid":
            assert {result.verdict for result in results} == {"valid"}
        if not is_packed(data):
            text = as_text(data)
            check_frames(text)
            for result in results:
                if not result.member:
                    check_result(text, result)


def _message_and_block() -> tuple[str, str]:
    text = template("smpg", 540).rstrip()
    return text, text[text.index("\r\n:16R:") : text.index("\r\n-}")]


def wrapped(*names: str) -> list[str | bytes]:
    """Messages in each form whose name starts with one of these."""
    text, block = _message_and_block()
    return [form([text, block.strip()]) for name, form in FORMS.items() if name.startswith(names)]


def in_elements() -> list[str | bytes]:
    return [*wrapped("XML", "Alliance"), data_pdu(in_base64(_message_and_block()[1]))]


def laid_out() -> list[str]:
    return [_message_and_block()[0].replace("\r\n", end) for end in ("\n  ", "\n> ", "\n\n", " ")]


TARGETS = {
    "strings": Target(check_file, partial(wrapped, "CSV", "JSON", "log")),
    "elements": Target(check_file, in_elements),
    "mq": Target(check_file, partial(wrapped, "MQ")),
    "archive": Target(check_file, partial(wrapped, "zip", "gzip")),
    "layout": Target(check_file, laid_out),
}
