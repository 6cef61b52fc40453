"""The result of each declared level: whether it conforms, and what a reader must know beside that."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

from mt54x_ref.base.english import counted, either
from mt54x_ref.pack.cases import LEVELS
from mt54x_ref.pack.outcomes import LevelCounts, Outcome

CLAIMS = {
    "fields": "Splits an MT message into its fields, each with its tag and its whole text.",
    "tree": "Puts each field of an MT message in the sequence that it belongs to.",
    "values": "Reads each field's amounts, dates, codes and parties exactly.",
    "header": "Reads a message's type, direction, sender, receiver, user header and trailers.",
    "batch": "Splits a file of several messages into those messages.",
    "write": "Writes a message that it has read back unchanged.",
    "compose": "Writes a correct message from amounts, dates, codes and parties.",
    "verdict": "Tells messages that keep to the standard from those that break it.",
    "codes": "Names the network's error code for each fault.",
    "market": "Tells whether a custodian's guide accepts, repairs or rejects a message.",
    "convert": "Converts between ISO 15022 and ISO 20022, and keeps the meaning.",
    "confirm": "Makes the confirmation that answers an instruction.",
}
# A program that only hands its input back passes `write`. It cannot pass these.
_PROOFS_OF_READING = ("fields", "tree", "values", "compose")


class Grade(StrEnum):
    """The worst first."""

    FAILS = "fails"
    PARTIAL = "partial"
    CONFORMS = "conforms"


@dataclass(frozen=True, slots=True)
class Standing:
    grade: Grade
    counts: LevelCounts
    remarks: tuple[str, ...] = ()
    """Why the level does not conform."""
    is_unanswered: bool = False
    """It answered no required check of a declared level, or got none right on one side of a verdict."""
    lets_all_pass: bool = False
    """No required check expects a verdict against a message."""

    @property
    def shares(self) -> list[str]:
        """A verdict of "valid" on everything passes most checks, so the two sides are counted apart."""
        sides = {"bad messages caught": self.counts.caught, "good ones accepted": self.counts.accepted}
        return [f"{share} of {share.of:,} {words}" for words, share in sides.items() if share.of]

    @property
    def account(self) -> str:
        required = self.counts.required
        passed = f"{required.passed:,} of {counted(required.total(), 'required check')} passed"
        return "; ".join([passed, *self.remarks] if required else self.remarks)


def standings(declared: Iterable[str], counts: Mapping[str, LevelCounts]) -> dict[str, Standing]:
    """In the order of the levels."""
    reads = any(counts[level].required.passed for level in _PROOFS_OF_READING if level in counts)
    return {
        level: _standing(counts.get(level, LevelCounts()), may_be_echo=level == "write" and not reads)
        for level in LEVELS
        if level in declared
    }


def guide_standings(counts: Mapping[str, LevelCounts], *, is_filtered: bool) -> dict[str, Standing]:
    """In a run of one guide's cases. They leave most levels out, and are there for `market`."""
    tested = [level for level, each in counts.items() if each.required or each.not_run or level == "market"]
    found = standings(tested, counts)
    if is_filtered:
        return found
    if not (market := found.get("market")):
        remark = "the guide's rules are tested at this level, which it does not declare"
        found["market"] = Standing(Grade.FAILS, LevelCounts(), (remark,), is_unanswered=True)
    elif market.grade is not Grade.FAILS and not market.counts.caught.of and not market.counts.not_run:
        remarks = (
            *market.remarks,
            "no required case has a verdict against it, so accepting everything passes too",
        )
        found["market"] = Standing(Grade.PARTIAL, market.counts, remarks, lets_all_pass=True)
    return found


def _standing(counts: LevelCounts, *, may_be_echo: bool) -> Standing:
    required = counts.required
    if not required.tested and required.unsupported:
        return Standing(Grade.FAILS, counts, ("it declined them all",), is_unanswered=True)
    if not required and counts.outside and not counts.not_run:
        remark = "no required check is of a syntax, type and profile that it declares"
        return Standing(Grade.FAILS, counts, (remark,), is_unanswered=True)
    known = required[Outcome.KNOWN_FAILURE]
    proofs = either(level for level in _PROOFS_OF_READING if level in LEVELS)
    remarks = {
        f"{required.wrong:,} failed" + (f", {known:,} of them known" if known else ""): required.wrong,
        f"{required.unsupported:,} declined": required.unsupported,
        f"{counted(counts.not_run, 'check')} not run": counts.not_run,
        "the cases have no required check of it": not required and not counts.not_run,
        f"an echo passes too, and nothing passed at {proofs}": may_be_echo and required.passed,
    }
    found = tuple(remark for remark, applies in remarks.items() if applies)
    sides = {"it caught no bad message": counts.caught, "it accepted no good message": counts.accepted}
    # Without a decline, each miss is a failure of its own, which a list of known failures may spare.
    if required.unsupported and (lost := [words for words, s in sides.items() if s.of and not s.right]):
        return Standing(Grade.FAILS, counts, (*found, *lost), is_unanswered=True)
    grade = Grade.FAILS if required.wrong else Grade.PARTIAL if found else Grade.CONFORMS
    return Standing(grade, counts, found)
