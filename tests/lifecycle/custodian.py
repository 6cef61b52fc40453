"""A custodian and its clients, simulated. Its ledger says what moved, whatever the messages seem to say."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from random import Random

from tests.lifecycle import wire

SIZES = (100, 100, 60)
OWNERS = ("OWNRGB2LXXX", "OTHRFRPPXXX", "OTHRFRPP123")


@dataclass
class Line:
    """A line of the ledger."""

    trade: wire.Trade
    instruction: str
    """The message that opened it."""
    leg: str | None = None
    securities: int = 0
    cash: Decimal = Decimal()
    ended: str = ""
    shared: bool = False
    """Another line has the same reference."""
    half_moved: bool = False
    """Only the cash, or only the securities."""
    reported: str | None = None
    reasons: tuple[str, ...] = ()
    cancellation: str | None = None
    refusal: tuple[str, ...] = ()
    """The reasons why the cancellation was not carried out."""

    @property
    def status(self):
        if self.cash != (self.trade.cash(self.securities) or 0):
            return "mismatch"
        if self.securities == self.trade.quantity:
            return "settled"
        return self.ended or ("partial" if self.securities else "open")


class Custodian:
    def __init__(self, seed, trades):
        self.random = Random(seed)
        self.ledger, self.messages = [], []
        self.happened = Counter()
        self.clock = datetime(2026, 10, 7, 8)
        self.numbers = Counter()
        # Where headers can be missing, only the account tells one client from another.
        self.always_headers = self.chance(0.5)
        for _ in range(trades):
            self.live(self.agree())

    def chance(self, odds, event=None):
        happens = self.random.random() < odds
        self.happened[event] += happens
        return happens

    def number(self, letter, owner):
        """Every client counts from 1, and so does the custodian for each client."""
        self.numbers[letter, owner] += 1
        return f"{letter}{self.numbers[letter, owner]}"

    def agree(self):
        """Of so few kinds that different clients often have the very same trade."""
        choose, owner = self.random.choice, self.random.choice(OWNERS)
        trade = wire.Trade(
            owner,
            self.number("A", owner),
            "100" if self.always_headers else f"10{OWNERS.index(owner)}",
            receipt=self.chance(0.7),
            isin=choose(["DE0007164600", "DE0007164600", "US0378331005"]),
            quantity=choose(SIZES),
            price=choose([Decimal("250.25"), Decimal("250.25"), None]),
            due=date(2026, 10, 7),
        )
        if self.chance(0.2, "repo"):
            closing_price = trade.price and trade.price + 1
            return replace(trade, kind="REPU", closes=date(2026, 11, 9), closing_price=closing_price)
        return trade

    def send(self, write, reference, *, kept=True, header=False):
        self.clock += timedelta(minutes=1)
        post = wire.Post(
            reference, self.clock, self.chance(0.3), header or self.always_headers or self.chance(0.5)
        )
        texts = [write(post)]
        if self.chance(0.1, "duplicate"):
            texts.append(write(post))
        if self.chance(0.1, "marked duplicate"):
            texts.append(write(replace(post, mark="DUPL", header=True, time=self.clock + timedelta(days=1))))
        self.messages += texts if kept else []
        return texts[0]

    def open(self, trade):
        text = self.send(partial(wire.instruction, trade), trade.reference)
        self.ledger.append(Line(trade, text, "opening" if trade.closes else None))
        return self.ledger[-1]

    def live(self, trade):
        line = self.open(trade)
        if self.chance(0.1, "rejection"):
            self.advise(line, "IPRC REJT SAFE", "rejected")
            line.ended = "rejected"
            # XML has a time only in its header.
            if not (self.always_headers and self.chance(0.7, "sent again")):
                return
            line = self.open(trade)
        if self.chance(0.2, "replacement"):
            line.shared = True
            self.cancel(line, self.random.choice([None, "done"]))
            changes = [{"place": "CEDELULLXXX"}, {"kind": "OWNE"}, {"quantity": trade.quantity + 20}]
            line = self.open(trade := replace(trade, **self.random.choice(changes)))
            line.shared = True
        self.report(line)
        self.settle(line)
        if trade.closes and line.securities:
            back = replace(trade, receipt=not trade.receipt, price=trade.closing_price, due=trade.closes)
            self.ledger.append(Line(back, line.instruction, "closing"))
            if line.status == "settled":
                self.ledger[-1].shared = True
                self.report(self.ledger[-1])
                self.settle(self.ledger[-1])
        elif line.securities < trade.quantity and self.chance(0.5, "cancellation"):
            self.cancel(line, self.random.choice([None, "done", "denied", "pending"]))
        elif not line.securities and not line.shared and self.chance(0.3, "cancellation by the servicer"):
            self.advise(line, "IPRC CAND CANS", "cancelled")
            line.ended = "cancelled"

    def advise(self, line, status, state, request=""):
        """Each has a header, for its time."""
        described = line.shared or not self.always_headers or self.chance(0.5)
        write = partial(wire.advice, line.trade, request=request, described=described)
        self.send(lambda post: write(post, status), self.number("S", line.trade.owner), header=True)
        reasons = tuple(status.split()[2:])
        if request and state != "cancelled":
            line.refusal = reasons
        else:
            line.reported, line.reasons, line.refusal = state, reasons, ()

    def report(self, line):
        """A course of statuses, which can go back and forth."""
        course = [("IPRC PACK", "accepted")]
        course += [(f"MTCH NMAT {why}", "unmatched") for why in self.random.sample(["DMON", "DDAT"], 2)]
        course += [("MTCH MACH", "matched")]
        troubles = [
            ("SETT PEND LACK", "pending"),
            ("SETT PEND FUTU", "pending"),
            ("SETT PENF CLAC MONY", "failing"),
        ]
        course += self.random.choices(troubles, k=3)
        for status, state in course[: self.random.randint(0, 7)] if self.chance(0.6, "statuses") else ():
            self.advise(line, status, state)

    def cancel(self, line, answer):
        request = self.number("X", line.trade.owner)

        def write(post):
            # A sese.020 does not repeat enough to tell two instructions apart.
            if post.xml and not line.shared:
                return wire.xml_cancellation(line.trade, post)
            return wire.instruction(line.trade, post, cancel=True)

        # Without its header, a sese.020 has no reference that an MT548 could quote.
        self.send(write, request, header=bool(answer))
        if answer == "pending" or (answer and self.chance(0.5)):
            self.advise(line, "CPRC CANP CONF", None, request)
        if answer == "done":
            self.advise(line, "CPRC CAND CANI", "cancelled", request)
        elif answer == "denied":
            self.advise(line, "CPRC DEND LATE", None, request)
        matched = line.reported in ("matched", "pending", "failing") or line.securities or line.half_moved
        line.cancellation = answer or ("pending" if matched else "requested")
        line.ended = "cancelled" if line.cancellation in ("requested", "done") else ""

    def confirm(self, line, quantity, cash, *, kept=True, **marks):
        reference = self.number("C", line.trade.owner)
        self.send(
            partial(wire.confirmation, line.trade, quantity=quantity, cash=cash, **marks),
            reference,
            kept=kept,
        )
        return reference

    def book(self, line, quantity, **marks):
        cash = line.trade.cash(quantity)
        line.securities += quantity
        line.cash += cash or 0
        return self.confirm(line, quantity, cash, **marks)

    def settle(self, line):
        trade = line.trade
        if trade.price and self.chance(0.2, "pre-confirmation"):
            half = self.random.choice(["PRCA", "PRSE"])
            self.confirm(line, trade.quantity, trade.cash(trade.quantity), half=half)
            line.half_moved = True
        if self.chance(0.2, "reversal"):
            self.reverse(line, self.book(line, trade.quantity))
        if self.chance(0.4, "parts"):
            self.settle_in_parts(line)
        elif self.chance(0.6):
            self.book(line, trade.quantity)
        # It has matched in between, and no advice said so.
        if line.securities and line.reported == "unmatched":
            line.reported, line.reasons = None, ()

    def reverse(self, line, reference):
        quantity = line.trade.quantity
        cash = line.trade.cash(quantity)
        if cash and self.chance(0.3, "short reversal"):
            cash -= 100
        line.securities -= quantity
        line.cash -= cash or 0
        self.confirm(line, quantity, cash, reverses=reference)

    def settle_in_parts(self, line):
        sizes = [20, 20, line.trade.quantity - 40][: self.random.randint(1, 3)]
        yesterday = self.random.randrange(len(sizes)) if self.chance(0.5) else 0
        self.happened["another day"] += bool(yesterday)
        # Only its balances show which of two sizes under one reference a part is for.
        balances = yesterday or line.trade.quantity not in SIZES or self.chance(0.5)
        for number, size in enumerate(sizes):
            rest = line.trade.quantity - line.securities - size
            marks = {"earlier": line.securities, "rest": rest} if balances else {}
            self.book(line, size, part="PAIN" if rest else "PARC", kept=number >= yesterday, **marks)
