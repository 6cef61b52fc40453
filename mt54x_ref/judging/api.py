"""The public functions that read and judge messages."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mt54x_ref.base.findings import Result
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.fin.message import Message
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.frame import Frame
from mt54x_ref.inputs.given import Given, parts_of, whole
from mt54x_ref.inputs.reading import NO_MESSAGE
from mt54x_ref.inputs.single import the_message
from mt54x_ref.judging.file_parts import result_of
from mt54x_ref.judging.judge import Judge, shared_judge
from mt54x_ref.markets.profile_files import ProfileName
from mt54x_ref.standard.reading import read_message


@dataclass(frozen=True, slots=True)
class FileMessage:
    """A message of a file: its text, where it stands, and its judgement."""

    text: str
    """The message, out of any wrapper. Empty for a part of the file that cannot be read."""
    index: int
    """Which message of the file it is, from 1. For a part that cannot be read it is 0."""
    line: int
    """The line where it starts, in the file or in the `member` of its result."""
    column: int
    """The column where it starts, from 1."""
    result: Result
    """Its type, verdict and findings."""


@checked_arguments()
def parse(message: Given) -> Message:
    """Reads one MT message, with its headers or with only its fields (block 4).

    A broken message is read as far as it can be, and `validate` says what is wrong with it.

    Examples:
        >>> from mt54x_ref import template
        >>> message = parse(template("ubs-us/drs", 542))
        >>> message.type, message.find("SETPRTY/95a::PSET").parts["bic"]
        ('542', 'DTCYUS33XXX')
    """
    content = whole(message)
    return read_message(content if isinstance(content, str) else as_text(content))


@checked_arguments()
def validate(
    message: Given,
    *,
    type: str | int | None = None,
    profile: ProfileName | None = None,
    release: int | None = None,
) -> Result:
    """Judges one MT540-548 or its ISO 20022 form. A broken message gets findings, never an exception.

    Args:
        message: The text; or its bytes or its `Path`, in any encoding, wrapper or archive that
            `mt54x validate` reads.
        type: The type of an MT message that has no header, such as `541`. Without it, it is inferred.
        profile: A profile, the id of a built-in one, the path of a profile file, or `"auto"` for the route
            that the message is meant for. Without it, only the standard is checked.
        release: The MT standards release, from 2016 to 2026. By default the one in force, 2025;
            what only the next allows then gets a warning.

    Raises:
        Mt54xError: The type, profile or release is unknown, or the file cannot be opened.

    Examples:
        >>> from mt54x_ref import template
        >>> result = validate(template("smpg", 541).replace(":23G:NEWM", ":23G:NEWS"))
        >>> [(finding.line, finding.rule, finding.swift_code) for finding in result.findings]
        [(4, 'value.function', 'T86')]
        >>> print(result.verdict)
        invalid
    """
    return result_of(shared_judge(type, profile, release), the_message(whole(message)))


@checked_arguments()
def validate_all(
    data: Given | Iterable[bytes],
    *,
    type: str | int | None = None,
    profile: ProfileName | None = None,
    release: int | None = None,
) -> Iterator[Result]:
    """Judges each message of a file in flat memory. Give a `Path`, a file in binary mode, or the content.

    Lines count from the top of the file, or of a result's `member`. Text between messages is passed over.
    A part that cannot be read gives an `unchecked` result with the finding `input.unreadable`, and so does
    a file with text but no message. The options are those of `validate`.

    Examples:
        >>> from mt54x_ref import template
        >>> day = template("smpg", 541) + template("smpg", 545)
        >>> [result.type for result in validate_all(day)]
        ['541', '545']
    """
    judge = shared_judge(type, profile, release)
    return (result_of(judge, part) for part in _to_judge(parts_of(data, "data")))


@checked_arguments()
def read_messages(
    data: Given | Iterable[bytes],
    *,
    type: str | int | None = None,
    profile: ProfileName | None = None,
    release: int | None = None,
) -> Iterator[FileMessage]:
    """As `validate_all`, but each result comes with the text of its message and its place in the file.

    Examples:
        >>> from mt54x_ref import template
        >>> day = "Monday\\n" + template("smpg", 541)
        >>> [(each.line, each.text[:6], each.result.type) for each in read_messages(day)]
        [(2, '{1:F01', '541')]
    """
    return _with_texts(shared_judge(type, profile, release), parts_of(data, "data"))


def _with_texts(judge: Judge, parts: Iterator[Frame]) -> Iterator[FileMessage]:
    count = 0
    for part in _to_judge(parts):
        count += part.is_message
        text, index = (part.text, count) if part.is_message else ("", 0)
        yield FileMessage(text, index, part.line or 1, part.column or 1, result_of(judge, part))


def _to_judge(parts: Iterator[Frame]) -> Iterator[Frame]:
    """Without a word on a file that has only other text, "every result is valid" would hold of it."""
    found = skipped = False
    for part in parts:
        if part.kind == "skipped":
            skipped = True
        else:
            found = True
            yield part
    if skipped and not found:
        yield Frame(NO_MESSAGE, 0, 0, "unreadable")
