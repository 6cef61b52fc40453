"""The browser's entry. A page calls a method by its name, with `ask` of runtime.js, and gets JSON.

What the first verdict does not need is imported when it is first asked for.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Result
from mt54x_ref.base.printable import printable
from mt54x_ref.fin.message import LINE_END
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.frame import Frame
from mt54x_ref.inputs.reading import is_packed, read
from mt54x_ref.judging.file_parts import result_of
from mt54x_ref.judging.judge import AUTOMATIC, Judge
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.standard.releases import IN_FORCE, RELEASES

MOST_MESSAGES = 20
MOST_LINES = 2_000
_STAND_IN = (
    "(The file is not plain text, so it cannot be edited here. What it holds is shown with the results.)"
)
Json = dict[str, Any]


class Playground:
    def __init__(self, own_profiles: Iterable[Profile] = ()) -> None:
        self._own = tuple(own_profiles)
        self.profiles = {profile.id: profile for profile in (*profiles(), *self._own)}
        self._judges: dict[str, Judge] = {}
        self._packed = b""
        self._examined: list[tuple[Judge, Frame, Result]] = []

    def choices(self) -> str:
        keys = ("id", "title", "market", "custodian", "channel", "types", "syntaxes")
        routes = [{key: getattr(profile, key) for key in keys} for profile in self.profiles.values()]
        automatic = any(profile.marks or profile.custodian_bics for profile in self.profiles.values())
        return json.dumps(
            {"profiles": routes, "automatic": automatic, "releases": list(RELEASES), "inForce": IN_FORCE}
        )

    def decode(self, data: Any) -> str:
        """The text of a dropped file. An archive or the like is kept, and a sentence stands in for it."""
        content = data.to_bytes()
        if is_packed(content):
            self._packed = content
            return json.dumps({"text": _STAND_IN})
        try:
            return json.dumps({"text": as_text(content)})
        except Mt54xError as error:
            return json.dumps({"error": str(error)})

    def examine(self, text: str, profile: str, type: str, release: str = "") -> str:
        """The verdict and the findings of each message."""
        if release not in self._judges:
            self._judges[release] = Judge(release=int(release) if release else None, own_profiles=self._own)
        judge = self._judges[release].under(
            type or None, profile if profile == AUTOMATIC else self.profiles.get(profile)
        )
        packed = text == _STAND_IN
        found = list(islice(read(self._packed if packed else text), 10 * MOST_MESSAGES))
        messages = [frame for frame in found if frame.is_message]
        self._examined = [(judge, frame, result_of(judge, frame)) for frame in messages[:MOST_MESSAGES]]
        return json.dumps(
            {
                "messages": [self._verdict(frame, result, packed) for _, frame, result in self._examined],
                "more": len(messages) > MOST_MESSAGES or len(found) == 10 * MOST_MESSAGES,
                "skipped": [frame.line for frame in found if frame.kind == "skipped"],
                "unreadable": [_cause(frame) for frame in found if frame.kind == "unreadable"],
            }
        )

    def details(self) -> str:
        """All else about the messages that were examined last."""
        from mt54x_ref.browser.details import details_of

        return json.dumps([details_of(*each) for each in self._examined])

    def matches(self) -> str:
        """Whether the instructions that were examined last will match. None unless there are several."""
        from mt54x_ref.browser.matches import matches_json

        return json.dumps(matches_json(self._examined))

    def form(self, profile: str, type: str, syntax: str) -> str:
        from mt54x_ref.browser.builder import form_json

        return json.dumps(form_json(self.profiles[profile], type, syntax))

    def build(self, profile: str, type: str, syntax: str, values: str) -> str:
        """`values` is a JSON object."""
        from mt54x_ref.browser.builder import built_json

        return json.dumps(built_json(self.profiles[profile], type, syntax, json.loads(values)))

    def _verdict(self, frame: Frame, result: Result, packed: bool) -> Json:
        profile = self.profiles.get(result.profile or "")
        return {
            "type": result.type,
            "line": frame.line,
            "member": printable(result.member),
            "profile": result.profile,
            "guide": profile.source.cite() if profile else None,
            "verdict": result.verdict,
            "findings": [
                finding.to_json() | {"message": printable(finding.message)} for finding in result.findings
            ],
            # The editor cannot show these.
            "lines": list(_lines(frame)) if packed or result.member else None,
        }


def _cause(frame: Frame) -> str:
    place = (frame.member.removeprefix("!"), f"line {frame.line}" if frame.line else "")
    return printable(": ".join(filter(None, (*place, frame.text))))


def _lines(frame: Frame) -> Iterator[Json]:
    for number, line in enumerate(LINE_END.split((frame.origin or frame).text)[:MOST_LINES], frame.line):
        yield {"number": number, "text": line, "column": frame.column if number == frame.line else 1}
