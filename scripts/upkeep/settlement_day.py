"""A seeded day for `reconcile`: instructions, with the advices, requests and confirmations that follow."""

import heapq
import re
from collections.abc import Iterator
from itertools import count, islice

from mt54x_ref.standard.compose import Group, compose
from mt54x_ref.standard.kinds import INSTRUCTIONS, KINDS, STATUS_ADVICE, partner_type
from scripts.upkeep.traffic import Traffic

_CUSTODIANS = 5
_DESCRIBING = 3
"""So many of the custodians repeat the trade in their advices."""
_LONGEST_WAIT = 500
"""In messages, between two of one trade."""
_SHARES = {
    "rejected": 0.015,
    "accepted": 0.5,
    "unmatched": 0.12,
    "cancelled": 0.02,
    "matched": 0.6,
    "failing": 0.1,
    "in parts": 0.04,
    "settled": 0.88,
    "wrong account": 0.005,
    "sent twice": 0.005,
    "broken": 0.005,
}
_IN_AN_ADVICE = (":35B:", ":36B:", ":97A:", ":98A:", ":22F:", ":19A::SETT")
_SIZE = re.compile(r"(?P<start>:...::ESTT//[A-Z/]+)(?P<whole>[0-9]+),(?P<cents>[0-9]*)")


class SettlementDay(Traffic):
    def messages(self, count: int) -> Iterator[str]:
        """Each trade's messages keep their order. The last trades are cut short, as at the end of a day."""
        return islice(self._interleaved(), count)

    def _interleaved(self) -> Iterator[str]:
        waiting: list[tuple[int, str]] = []
        sent = 0
        for number in count():
            due = sent
            for text in self._life(number):
                broken = text.replace(":23G:", ":23G:X", 1) if self._is("broken") else text
                for each in [broken] * (1 + self._is("sent twice")):
                    heapq.heappush(waiting, (due, each))
                due += self.random.randrange(1, _LONGEST_WAIT)
            while waiting and waiting[0][0] <= sent:
                sent += 1
                yield heapq.heappop(waiting)[1]

    def _is(self, event: str) -> bool:
        return self.random.random() < _SHARES[event]

    def _life(self, number: int) -> Iterator[str]:
        dice = self.random
        type, (owner, habits) = dice.choice(INSTRUCTIONS), dice.choice(self.senders)
        groups = [(name, list(fields)) for name, fields in self._groups(type, number, habits)]
        custodian = dice.randrange(_CUSTODIANS)
        trade = _Trade(type, number, owner, self.banks[custodian], custodian < _DESCRIBING, groups)
        yield compose(type, groups, sender=owner, receiver=trade.servicer)
        if self._is("rejected"):
            yield trade.advice("IPRC//REJT", dice.choice(["SAFE", "DSEC", "ICAG"]))
            return
        if self._is("accepted"):
            yield trade.advice("IPRC//PACK")
        if self._is("unmatched"):
            yield trade.advice("MTCH//NMAT", dice.choice(["CMIS", "DMON", "DDAT", "DQUA"]))
        if self._is("cancelled"):
            yield trade.request()
            yield trade.advice("CPRC//CAND", "CANI")
            return
        if self._is("matched"):
            yield trade.advice("MTCH//MACH")
        if self._is("failing"):
            yield trade.advice("SETT//PENF", dice.choice(["LACK", "CLAC", "MONY"]))
        if "no partials" not in habits and self._is("in parts"):
            yield trade.confirmation("PAIN")
            yield trade.confirmation("PARC")
        elif self._is("settled"):
            text = trade.confirmation()
            yield text.replace("SAFE//0835", "SAFE//0836", 1) if self._is("wrong account") else text


class _Trade:
    def __init__(
        self, type: str, number: int, owner: str, servicer: str, described: bool, groups: list[Group]
    ) -> None:
        self.type, self.number, self.owner, self.servicer = type, number, owner, servicer
        self.described = described
        self.reference = next(iter(groups[0][1])).removeprefix(":20C::SEME//")
        self.terms = [group for group in groups if group[0] != "GENL"]
        self.due = next(field[-8:] for _, fields in groups for field in fields if ":98A::SETT/" in field)
        self.steps = count(1)

    def request(self) -> str:
        own: list[Group] = [
            ("GENL", [f":20C::SEME//CXL{self.number:012}", ":23G:CANC"]),
            ("LINK", [f":20C::PREV//{self.reference}"]),
        ]
        return compose(self.type, [*own, *self.terms], sender=self.owner, receiver=self.servicer)

    def advice(self, status: str, reason: str = "") -> str:
        answers = status.startswith("CPRC")
        groups = [
            *self._heading("CAST" if answers else "INST", f"CXL{self.number:012}" if answers else ""),
            ("STAT", [f":25D::{status}"]),
            *([("REAS", [f":24B::{status[-4:]}//{reason}"])] if reason else []),
        ]
        if self.described:
            kind = KINDS[self.type]
            terms = (field for name, fields in self.terms if name != "SETPRTY" for field in fields)
            direction = [f":22H::REDE//{kind.movement}", f":22H::PAYM//{kind.payment}"]
            groups.append(
                ("SETTRAN", [*direction, *(each for each in terms if each.startswith(_IN_AN_ADVICE))])
            )
            groups += [group for group in self.terms if group[0] == "SETPRTY"]
        return compose(STATUS_ADVICE, groups, sender=self.servicer, receiver=self.owner)

    def confirmation(self, part: str = "") -> str:
        groups = [*self._heading("NEWM"), *([("GENL", [f":22F::PARS//{part}"])] if part else [])]
        groups += [(name, [_settled(field, part) for field in fields]) for name, fields in self.terms]
        return compose(partner_type(self.type), groups, sender=self.servicer, receiver=self.owner)

    def _heading(self, function: str, related: str = "") -> list[Group]:
        step = next(self.steps)
        time = f"{self.due}{8 + step:02}{self.number // 60 % 60:02}{self.number % 60:02}"
        return [
            ("GENL", [f":20C::SEME//S{step}{self.number:012}", f":23G:{function}", f":98C::PREP//{time}"]),
            ("LINK", [f":13A::LINK//{self.type}", f":20C::RELA//{related or self.reference}"]),
        ]


def _settled(field: str, part: str) -> str:
    """A field of the instruction as its confirmation has it. A part is a half, which cents may not divide."""
    field = field.replace(":98A::SETT/", ":98A::ESET/").replace("::SETT/", "::ESTT/")
    size = _SIZE.fullmatch(field) if part else None
    if not size:
        return field
    hundredths = int(size["whole"]) * 100 + int(size["cents"] or 0)
    half = (hundredths + (part == "PARC")) // 2
    return f"{size['start']}{half // 100},{half % 100:02}"
