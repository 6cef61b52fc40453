"""The model as a sese.023 or sese.025."""

from functools import partial
from typing import Any

from mt54x_ref.base.english import quoted
from mt54x_ref.sese.compose import compose
from mt54x_ref.sese.schema import Kind, Slot, body_kind
from mt54x_ref.sese.values import VALUES
from mt54x_ref.settlement.follow_ups import FollowUp
from mt54x_ref.settlement.losses import Key, Ledger, MisfitError, NoPlaceError
from mt54x_ref.settlement.mapping import GROUPS, Row, filled_rows, require_identity, values_of
from mt54x_ref.settlement.model import Chain, Instruction, Settlement
from mt54x_ref.settlement.sese_values import COUNTERPARTY, SHAPES, Leaves, Target, under


def write_sese(settlement: Settlement, version: int, ledger: Ledger) -> str:
    kind = body_kind(settlement.sese_type, version)
    if settlement.function != "NEWM":
        raise ledger.refusal(("function",), _belongs_elsewhere(settlement))
    leaves = SeseWriter(settlement, version, ledger).group("message", settlement, kind, ())
    return compose(settlement.sese_type, leaves, version)


def _belongs_elsewhere(settlement: Settlement) -> str:
    if isinstance(settlement, Instruction):
        what = "the cancellation of an instruction is a sese.020"
    elif settlement.function == "RVSL":
        what = "the reversal of a confirmation is a sese.026"
    else:
        what = "the cancellation of a confirmation is a semt.020"
    return f"{what} in ISO 20022, not a {settlement.sese_type}, and is not converted"


class SeseWriter:
    def __init__(self, settlement: Settlement | FollowUp, version: int, ledger: Ledger) -> None:
        self.settlement, self.ledger = settlement, ledger
        self.name = f"{settlement.sese_type}.001.{version:02}"
        self.standing = bool(settlement.standing_instructions and settlement.counterparty.clients)

    def group(self, group: str, owner: Any, kind: Kind, key: Key, within: Row | None = None) -> Leaves:
        leaves: Leaves = {}
        filled: dict[str, int] = {}
        for row in filled_rows(group, owner):
            for place, value in values_of(row, owner, key):
                if value is False and row.in_mt_heading:
                    continue
                before = len(self.ledger.losses)
                try:  # As `Ledger.writing`, which costs more than most values do.
                    if row.shape == "chain":
                        leaves |= self.chain(row, value, kind)
                        continue
                    path, slot = self.free_slot(row, value, kind, filled)
                    below = self.value(row, value, slot, place, within)
                except MisfitError as misfit:
                    self.ledger.settle(misfit, place, before, vital=row.vital, exact=row.exactness)
                    continue
                number = filled[path] = filled.get(path, 0) + bool(below)
                leaves |= under(path if slot.most == 1 else f"{path}[{number}]", below)
        return leaves

    def free_slot(self, row: Row, value: Any, kind: Kind, filled: dict[str, int]) -> tuple[str, Slot]:
        paths = row.paths
        if not paths and row.model in ("prepared", "copy"):
            raise NoPlaceError("ISO 20022 has it only in the header, and none is written")
        if row.shape == "trade-reference" and VALUES["uti"].fits(value):
            paths = paths[::-1]
        elif row.shape == "trade-reference":
            paths = paths[:1]
        if row.xml.startswith("StgSttlmInstrDtls") and not self.standing:
            raise NoPlaceError("ISO 20022 has it only with both standing instructions and a seller or buyer")
        for path in paths:
            slot = kind.at(path) if path else Slot(kind, 0, required=True, most=1)
            if slot and (slot.most is None or filled.get(path, 0) < slot.most):
                return path, slot
        again = "a second one" if any(filled.get(path) for path in paths) else "it"
        where = " beside this amount" if kind.name == "extra" else ""
        raise NoPlaceError(f"{self.name} has no place for {again}{where}")

    def value(self, row: Row, value: Any, slot: Slot | None, key: Key, within: Row | None = None) -> Leaves:
        assert slot, f"the table of elements does not model {row.xml}"
        if row.shape in GROUPS:
            require_identity(row.shape, value)
            return self.group(row.shape, value, slot.kind, key, row)
        usual = (within or row).usual_direction(self.settlement.movement) if row.shape == "cash" else None
        target = Target(row, slot.kind, usual, partial(self.ledger.lose, key))
        leaves = SHAPES[row.shape](value, target)
        for path, text in leaves.items():
            if not path.endswith("@Ccy"):
                self.check(slot, path, text)
        return leaves

    def check(self, slot: Slot, path: str, text: str) -> None:
        leaf = slot.kind.at(path) if path else slot
        if leaf is None:
            raise NoPlaceError(f"{self.name} has no {path} here")
        if leaf.kind.slots:
            raise MisfitError(f"{self.name} takes {quoted(text)} only with its issuer")
        if not leaf.kind.fits(text):
            wants = f"it takes {leaf.kind.wants}" if leaf.kind.value else "it has no such code"
            raise MisfitError(f"{quoted(text)} does not fit {self.name}: {wants}")

    def chain(self, row: Row, chain: Chain, body: Kind) -> Leaves:
        members: list[tuple[Key, Any]] = [((row.model, "agent"), chain.agent)] if chain.agent else []
        members += [((row.model, "clients", index), party) for index, party in enumerate(chain.clients)]
        placed = []
        is_counterparty = row.is_counterparty(self.settlement.movement)
        if self.standing and is_counterparty:
            placed.append((COUNTERPARTY[row.model], *members.pop()))
        if members and not chain.agent:
            reason = f"with no {row.qualifiers[0]} this party moves up to Pty1, where it reads as the agent"
            self.ledger.lose(members[0][0], "shortened", reason)
        placed += [(f"{row.xml}/Pty{position}", *member) for position, member in enumerate(members, 1)]
        if chain.depository:
            placed.append((f"{row.xml}/Dpstry", (row.model, "depository"), chain.depository))
        leaves: Leaves = {}
        for path, key, party in placed:
            with self.ledger.writing(key, vital=True, exact=False):
                leaves |= under(path, self.value(row.of_a_party, party, body.at(path), key))
        return leaves
