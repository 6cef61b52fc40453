"""The model as an MT540-547."""

from dataclasses import replace
from functools import partial
from typing import Any

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.fin.field import write_value
from mt54x_ref.fin.formats import NOTATIONS
from mt54x_ref.settlement.follow_ups import FollowUp
from mt54x_ref.settlement.losses import Key, Ledger, Loss, MisfitError, NoPlaceError
from mt54x_ref.settlement.mapping import GROUPS, Row, filled_rows, require_identity, values_of
from mt54x_ref.settlement.model import Chain, Instruction, Settlement
from mt54x_ref.settlement.mt_values import SHAPES, Parts, Target
from mt54x_ref.standard.codes import code_list, function_codes
from mt54x_ref.standard.compose import Group, compose
from mt54x_ref.standard.kinds import types_where
from mt54x_ref.standard.tables import structure

# In these, no line of the last part may start or end with a slash, or hold two together (T26).
_SLASH_RULE = ("20C", "20N", "20U", "94B", "95Q", "95R", "95S")


def write_mt(settlement: Settlement, ledger: Ledger, release: int | None) -> str:
    if settlement.reference is None:
        reason = "an MT needs its own reference, and the confirmation has none, so it is NONREF"
        ledger.losses.append(Loss("invented", "GENL/20C::SEME", None, reason))
        settlement = replace(settlement, reference="NONREF")
    writer = MtWriter(settlement, ledger, release)
    return writer.message(writer.group("message", settlement, "", "", ()))


class MtWriter:
    def __init__(self, settlement: Settlement | FollowUp, ledger: Ledger, release: int | None) -> None:
        self.settlement, self.ledger, self.release = settlement, ledger, release
        self.type = settlement.mt_type

    def message(self, groups: list[Group]) -> str:
        groups = [("GENL", [self.function()]), *groups]
        # The place of settlement closes the parties, as the guides print it.
        groups.sort(key=lambda group: any(field[5:11] == ":PSET/" for field in group[1]))
        sender, receiver = self.settlement.sender, self.settlement.receiver
        return compose(self.type, groups, release=self.release, sender=sender, receiver=receiver)

    def function(self) -> str:
        settlement = self.settlement
        words: list[str] = [settlement.function]
        if isinstance(settlement, Instruction) and settlement.hold:
            if settlement.function != "NEWM":
                raise self.ledger.refusal(("hold",), "only a new instruction can be on hold")
            words = ["PREA"]
        if isinstance(settlement, Instruction) and settlement.reconciliation_only:
            words.append("RECO")
        if (
            settlement.copy
            and len(words) == 1
            and settlement.copy in function_codes(self.type, "subfunction")
        ):
            words.append(settlement.copy)
        elif settlement.copy:
            self.ledger.lose(("copy",), "dropped", f"field 23G has no room for {quoted(settlement.copy)}")
        return ":23G:" + write_value("23G", dict(zip(("function", "subfunction"), words, strict=False)))

    def group(self, group: str, owner: Any, sequence: str, qualifier: str, key: Key) -> list[Group]:
        groups: list[Group] = []
        for row in filled_rows(group, owner):
            for place, value in () if row.in_mt_heading else values_of(row, owner, key):
                with self.ledger.writing(place, vital=row.vital, exact=row.exactness):
                    if row.shape == "chain":
                        groups += self.chain(row, value)
                    else:
                        name = row.sequence or sequence
                        groups.append((name, self.fields(row, value, name, qualifier, place)))
        return groups

    def chain(self, row: Row, chain: Chain) -> list[Group]:
        agent, *beyond = row.qualifiers
        members: list[tuple[str, Key, Any]] = [
            (beyond[index - len(chain.clients)], (row.model, "clients", index), party)
            for index, party in reversed(list(enumerate(chain.clients)))
        ]
        members.append((agent, (row.model, "agent"), chain.agent))
        if row.is_counterparty(self.settlement.movement):
            members.append(("PSET", (row.model, "depository"), chain.depository))
        elif chain.depository:
            reason = "MT names only the counterparty's depository, as PSET"
            self.ledger.lose((row.model, "depository"), "dropped", reason)
        return [
            ("SETPRTY", self.record("party", party, "SETPRTY", role, key))
            for role, key, party in members
            if party
        ]

    def record(self, group: str, record: Any, sequence: str, qualifier: str, key: Key) -> list[str]:
        with self.ledger.writing(key, vital=True, exact=False):
            require_identity(group, record)
        return [
            field for _, fields in self.group(group, record, sequence, qualifier, key) for field in fields
        ]

    def fields(self, row: Row, value: Any, sequence: str, inherited: str, key: Key) -> list[str]:
        allowed = (each for each in row.qualifiers if self.tags(sequence, row.tag, each))
        qualifier = next(allowed, row.qualifiers[0]) if row.qualifiers else inherited
        if row.shape in GROUPS:
            return self.record(row.shape, value, sequence, qualifier, key)
        if (
            qualifier == "VALU"
            and self.type in types_where(role="instruction", payment="APMT")
            and "SPST" not in self.settlement.conditions
        ):
            raise NoPlaceError(f"MT{self.type} takes a value date only with the condition SPST")
        tags = self.tags(sequence, row.tag, qualifier)
        if not tags and qualifier:
            when = f" in the release of {self.release}" if self.release else ""
            raise NoPlaceError(f"MT{self.type} has no field {row.tag}::{qualifier} in {sequence}{when}")
        written = SHAPES[row.shape](value, Target(row, tags, partial(self.ledger.lose, key)))
        defaults = {"tag": row.tag, "qualifier": qualifier or None}
        return [
            self.field(sequence, defaults | parts)
            for parts in (written if isinstance(written, list) else [written])
        ]

    def tags(self, sequence: str, tag: str, qualifier: str) -> tuple[str, ...]:
        """The options of `tag`, which may end in `a`, that this qualifier can have here."""
        row = structure(self.type, self.release).by_id[sequence].rows.get(tag[:2])
        slot = row.slot_of.get(qualifier) if row else None
        return tuple(
            tag[:2] + letter
            for letter in (slot.options[qualifier] if slot else "")
            if tag[2] in ("a", letter)
        )

    def field(self, sequence: str, given: Parts) -> str:
        """The field in the first option that can hold the parts."""
        parts = {name: part for name, part in given.items() if part is not None and name != "tag"}
        qualifier = parts.get("qualifier", "")
        name = f"{given['tag']}::{qualifier}" if qualifier else given["tag"]
        unused = {
            tag: {*NOTATIONS[tag][1].split()} - {"sign", "fraction"} - parts.keys()
            for tag in self.tags(sequence, given["tag"], qualifier)
            if parts.keys() <= {"qualifier", *NOTATIONS[tag][1].split()}
        }
        failures = {}
        for tag in unused:
            try:
                return self.checked(sequence, tag, parts)
            except (ConversionError, MisfitError) as error:
                failures[tag] = str(error)
        if not failures:
            raise NoPlaceError(f"MT{self.type} has no field {name} that takes this")
        # The cause lies in the option that was made for these parts; of several, in the roomiest.
        raise MisfitError(failures[min(reversed(failures), key=lambda tag: len(unused[tag]))])

    def checked(self, sequence: str, tag: str, parts: Parts) -> str:
        text = f":{tag}:{write_value(tag, parts)}"
        qualifier = parts.get("qualifier", "")
        codes = (
            code_list(self.type, sequence, tag, qualifier)
            if "code" in parts and "scheme" not in parts
            else None
        )
        if codes is not None and parts["code"] not in codes and parts["code"] not in codes.unsettled:
            raise MisfitError(f"MT{self.type} has no code {parts['code']} in {tag}::{qualifier}")
        last = parts.get(NOTATIONS[tag][1].split()[-1], []) if tag in _SLASH_RULE else []
        for line in [last] if isinstance(last, str) else last:
            if "//" in f"/{line}/":
                raise MisfitError(
                    f"{quoted(line)} does not fit field {tag}: no slash may start or end it, or be doubled"
                )
        return text
