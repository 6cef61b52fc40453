"""Judges a message of either syntax against the standard and, if asked, a profile."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from io import BufferedIOBase, RawIOBase
from operator import attrgetter

from mt54x_ref.fin.decoding import as_text, decode
from mt54x_ref.fin.framing import frames, is_xml
from mt54x_ref.findings import Finding, Result, Severity, Verdict, verdict_of
from mt54x_ref.markets.checker import check_mt, check_sese
from mt54x_ref.profile_files import ProfileName, load_profile
from mt54x_ref.standard.checker import check_fin
from mt54x_ref.standard.problems import standard_rules
from mt54x_ref.standard.types import known_release, known_type

MOST_FINDINGS = 200

_VALID = Verdict.VALID  # Looking up a member of an enum is slow.
_position = attrgetter("line", "column")


class Validator:
    """One choice of type, profile and release, for any number of messages."""

    def __init__(
        self,
        type: str | int | None = None,
        profile: ProfileName | None = None,
        release: int | None = None,
        schema_check: Callable[[str, int], list[Finding]] | None = None,
    ) -> None:
        """`schema_check` gives further findings on a sese message, from its text and first line."""
        self._schema_check = schema_check
        # XML names its own type, but a `Result.type` should be fit to give back.
        self.type = None if type in (None, "sese.023", "sese.025") else known_type(str(type))
        self.profile = None if profile is None else load_profile(profile)
        self.release = known_release(release)
        self._profile_id = self.profile.id if self.profile else None

    def __call__(self, text: str, line: int = 1, column: int = 1) -> Result:
        """Judges the message that starts at this line and column of its file."""
        if text[:1] != "{" and is_xml(text):
            return self._xml(text, line, column)
        checked = check_fin(text, self.type, self.release, line, column)
        if self.profile:
            check_mt(checked, self.profile)
        if not checked.findings:
            return Result(checked.type, self._profile_id, _VALID, ())
        return self._result(checked.type, checked.findings, checked.judged)

    def _xml(self, text: str, line: int, column: int) -> Result:
        from mt54x_ref.sese.validation import check_xml  # Spares MT users its tables.

        checked = check_xml(text, line)
        findings = list(checked.findings)
        if self.profile and checked.body:
            findings += check_sese(checked.body, checked.findings, self.profile)
        if self._schema_check and checked.checked and checked.type:
            findings += self._schema_check(text, line)
        findings = [replace(f, column=f.column + column - 1) if f.line == line else f for f in findings]
        return self._result(checked.type, findings, checked.checked)

    def _result(self, type: str | None, findings: list[Finding], judged: bool) -> Result:
        verdict = verdict_of(findings) if judged else Verdict.UNCHECKED
        if len(findings) > MOST_FINDINGS:
            findings = _gravest(findings)
        if len(findings) > 1:
            findings.sort(key=_position)
        return Result(type, self._profile_id, verdict, tuple(findings))


def _gravest(findings: list[Finding]) -> list[Finding]:
    ranked = sorted(findings, key=lambda finding: (list(Severity).index(finding.severity), finding.line))
    last = max(ranked[:MOST_FINDINGS], key=_position)
    message = f"There are {len(findings):,} findings. Only the {MOST_FINDINGS} gravest are listed."
    rule = standard_rules()["input.too-many-findings"]
    return [
        *ranked[:MOST_FINDINGS],
        rule.finding(message, line=last.line, column=last.column, length=1, path=""),
    ]


def validate(
    message: str | bytes,
    *,
    type: str | int | None = None,
    profile: ProfileName | None = None,
    release: int | None = None,
) -> Result:
    """Judges one MT540-547, sese.023 or sese.025. A broken message gets findings, never an exception.

    Args:
        message: The text, or its bytes in any encoding that `mt54x validate` reads.
        type: The type of an MT message that is block 4 alone, such as `541`. Without it, it is inferred.
        profile: A profile, the id of a built-in one, or the path of a profile file.
        release: The MT standards release, from 2016 to 2026. By default the newest.

    Raises:
        Mt54xError: The type, profile or release is unknown.
    """
    return Validator(type, profile, release)(as_text(message))


def validate_all(
    data: str | bytes | Iterable[bytes],
    *,
    type: str | int | None = None,
    profile: ProfileName | None = None,
    release: int | None = None,
) -> Iterator[Result]:
    """Judges each message in the content of a file, or in a file opened in binary mode, in flat memory.

    Lines count from the top of the file. Text between messages is passed over.
    The options are those of `validate`.
    """
    judge = Validator(type, profile, release)
    if isinstance(data, BufferedIOBase | RawIOBase):  # By lines, a file without LF would be read whole.
        data = iter(partial(data.read, 1 << 18), b"")
    chunks = [data] if isinstance(data, str) else decode([data] if isinstance(data, bytes) else data)
    return (judge(text, line, column) for text, line, column, is_message in frames(chunks) if is_message)
