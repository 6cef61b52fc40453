"""A seeded day of settlement traffic: all eight types, many shapes, distinct references and amounts."""

import datetime
import random
from collections.abc import Iterator

from stdnum import isin

from mt54x_ref.standard.compose import Group, compose
from mt54x_ref.standard.types import (
    AGAINST_PAYMENT,
    CONFIRMATIONS,
    TYPES,
    counterparty_chain,
    settled_qualifier,
)

_MARKETS = [
    ("CH", "CHF", "INSECHZZXXX", "SCOM"),
    ("US", "USD", "DTCYUS33XXX", "DTCYID"),
    ("GB", "GBP", "CRSTGB22XXX", "CRST"),
    ("DE", "EUR", "DAKVDEFFXXX", "DAKV"),
    ("CA", "CAD", "CDSLCATTXXX", "CDSL"),
]
_INSTRUMENTS, _ACCOUNTS, _BANKS = 3_000, 1_000, 300
_BROKEN_SHARE = 0.02


class Traffic:
    def __init__(self, seed: int = 54) -> None:
        self.random = dice = random.Random(seed)
        self.banks = [
            "".join(dice.choices("ABCDEFGHIJKLMNOPQRSTUVWXYZ", k=4)) + dice.choice(_MARKETS)[0] + "2LXXX"
            for _ in range(_BANKS)
        ]
        self.accounts = [f"0835-{dice.randrange(10**7):07}-05-000" for _ in range(_ACCOUNTS)]
        self.instruments = []
        for number in range(_INSTRUMENTS):
            market = dice.choice(_MARKETS)
            stem = f"{market[0]}{dice.randrange(10**9):09}"
            name = f"\nISSUER {number} REGISTERED" if number % 2 else ""
            self.instruments.append(
                (f":35B:ISIN {stem}{isin.calc_check_digit(stem)}{name}", number % 4 == 0, market)
            )

    def messages(self, count: int) -> Iterator[str]:
        for number in range(count):
            type = self.random.choice(TYPES)
            sender, receiver = self.random.sample(self.banks, 2)
            text = compose(type, self._groups(type, number), sender=sender, receiver=receiver)
            text = text.replace("0000000000}", f"0001{number % 10**6:06}}}", 1)
            if self._one_in(2):
                text = text.replace("{4:", f"{{3:{{108:MUR{number}}}}}{{4:") + f"{{5:{{CHK:{number:012X}}}}}"
            if self.random.random() < _BROKEN_SHARE:
                text = text.replace(
                    *self.random.choice([(",", "."), ("::TRAD//", "::TRAD/"), (":PSET/", ":PSTE/")]), 1
                )
            yield text

    def _one_in(self, number: int) -> bool:
        return self.random.randrange(number) == 0

    def _groups(self, type: str, number: int) -> Iterator[Group]:
        dice, settled = self.random, settled_qualifier(type)
        instrument, is_bond, (_, currency, place, scheme) = dice.choice(self.instruments)
        traded = datetime.date(2026, 10, 1) + datetime.timedelta(dice.randrange(20))
        due = traded + datetime.timedelta(2)
        yield "GENL", [f":20C::SEME//REF{number:012}", ":23G:NEWM"]
        if self._one_in(2):
            time = f"{dice.randrange(24):02}{dice.randrange(60):02}{number % 60:02}"
            yield "GENL", [f":98C::PREP//{traded:%Y%m%d}{time}"]
        if type in CONFIRMATIONS:
            yield "LINK", [f":20C::RELA//INS{number:012}"]
        if self._one_in(10):
            yield "LINK", [f":20C::COMM//CMN{number}"]
        yield "TRADDET", [f":98A::TRAD//{traded:%Y%m%d}", instrument]
        yield "TRADDET", [f":98A::{'ESET' if type in CONFIRMATIONS else 'SETT'}//{due:%Y%m%d}"]
        if self._one_in(3):
            price = f"{dice.randrange(50, 150)},{dice.randrange(100):02}"
            yield (
                "TRADDET",
                [f":90A::DEAL//PRCT/{price}" if is_bond else f":90B::DEAL//ACTU/{currency}{price}"],
            )
        yield "FIAC", [f":36B::{settled}//{'FAMT' if is_bond else 'UNIT'}/{dice.randrange(1, 10**6)},"]
        yield "FIAC", [f":97A::SAFE//{dice.choice(self.accounts)}"]
        yield "SETDET", [":22F::SETR//TRAD", *[":22F::STCO//NPAR"] * self._one_in(10)]
        agent, _, _, custodian, client = counterparty_chain(type)
        local = f":95R::{agent}/{scheme}/{dice.randrange(500):05}"
        yield "SETPRTY", [local if self._one_in(2) else f":95P::{agent}//{dice.choice(self.banks)}"]
        if self._one_in(8):
            yield "SETPRTY", [f":95P::{custodian}//{dice.choice(self.banks)}"]
        account = [f":97A::SAFE//{dice.choice(self.accounts)}"] * self._one_in(2)
        yield "SETPRTY", [f":95P::{client}//{dice.choice(self.banks)}", *account]
        yield "SETPRTY", [f":95P::PSET//{place}"]
        if type in AGAINST_PAYMENT:
            deal, fee = dice.randrange(100, 10**10), dice.randrange(100, 10**4)
            amounts = {settled: deal + fee} | ({"DEAL": deal, "EXEC": fee} if self._one_in(10) else {})
            for qualifier, cents in amounts.items():
                yield "AMT", [f":19A::{qualifier}//{currency}{cents // 100},{cents % 100:02}"]
