"""An ISO 20022 message as its values, by path."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from mt54x_ref.base.findings import Finding
from mt54x_ref.markets.proofs.places import Place, bodies, element_places
from mt54x_ref.markets.targets import HeaderBic, Target, XmlPath
from mt54x_ref.pack.derive.from_rules.drafts import Draft, Spot
from mt54x_ref.sese.compose import compose, values_below
from mt54x_ref.sese.document import find_documents
from mt54x_ref.sese.schema import HEADER, Kind, namespace
from mt54x_ref.sese.tree import read_xml
from mt54x_ref.standard.kinds import Syntax, sese_type

Values = dict[str, str]
_NUMBERS = re.compile(r"\[[0-9]+\]")
# Stands for the element of another schema that supplementary data holds, since `compose` writes only texts.
_FOREIGN, _FOREIGN_ELEMENT = "(an element of another schema)", '<Smpl xmlns="urn:example:sample"/>'
_HEADER = """<Message>
<AppHdr xmlns="{namespace}">
  <Fr><FIId><FinInstnId>{0}</FinInstnId></FIId></Fr>
  <To><FIId><FinInstnId>{1}</FinInstnId></FIId></To>
  <BizMsgIdr>MESSAGE1</BizMsgIdr>
  <MsgDefIdr>{name}</MsgDefIdr>
  <CreDt>2026-10-05T10:15:00Z</CreDt>
</AppHdr>
"""


def _is_within(path: str, outer: str) -> bool:
    return f"{path}/".startswith(f"{outer}/")


@dataclass(frozen=True)
class XmlDraft(Draft):
    """A spot's address is the header's target or a path, in which a first occurrence has no number."""

    type: str
    header: tuple[str, str] | None
    """The BICs of the sender and the receiver. An empty one is a name."""
    values: Values
    syntax: Syntax = "sese"

    @classmethod
    def read(cls, text: str, type: str, header: tuple[str, str] | None) -> "XmlDraft":
        values = values_below(find_documents(read_xml(text))[0].body, "")
        return cls(type, header, {path[1:].replace("[1]", ""): value for path, value in values.items()})

    def _version(self, *more: str) -> int | None:
        paths = [path.partition("/@")[0] for path in (*self.values, *more)]
        fitting = [version for version, body in bodies(self.type).items() if all(map(body.at, paths))]

        def misfits(version: int) -> int:
            kinds = ((bodies(self.type)[version].at(path), text) for path, text in self.values.items())
            return sum(not slot.kind.fits(text) for slot, text in kinds if slot)

        return fitting[0] if fitting and not misfits(fitting[0]) else min(fitting, key=misfits, default=None)

    def text(self) -> str:
        version = self._version()
        if version is None:
            return ""
        document = compose(sese_type(self.type), self.values, version).replace(_FOREIGN, _FOREIGN_ELEMENT)
        if not self.header:
            return document
        parties = (f"<BICFI>{bic}</BICFI>" if bic else "<Nm>SAMPLE BANK</Nm>" for bic in self.header)
        name = f"{sese_type(self.type)}.001.{version:02}"
        head = _HEADER.format(*parties, namespace=namespace(HEADER, 2), name=name)
        declaration, _, rest = document.partition("\n")
        return f"{declaration}\n{head}{rest}</Message>\n"

    def facts(self) -> list[str]:
        header = dict(zip(("header/sender", "header/receiver"), self.header or ("", ""), strict=True))
        return [f"{path} {text}" for path, text in (header | self.values).items() if text]

    @cached_property
    def _elements(self) -> dict[str, list[str]]:
        """By the path without numbers."""
        found: dict[str, dict[str, None]] = {}
        for path in self.values:
            while path:
                found.setdefault(_NUMBERS.sub("", path), {})[path] = None
                path = path.rpartition("/")[0]
        return {plain: list(paths) for plain, paths in found.items()}

    def select(self, target: Target) -> list[Spot]:
        if isinstance(target, HeaderBic):
            bic = self.header[target.is_receiver] if self.header else ""
            return [Spot(target, bic)] if bic else []
        assert isinstance(target, XmlPath)
        found = (path for plain in target.paths for path in self._elements.get(plain, ()))
        return [Spot(path, self.values.get(path, "")) for path in found]

    def openings(self, target: Target, place: Place) -> Iterator[tuple["XmlDraft", Spot]]:
        if isinstance(target, HeaderBic):
            spot = next(iter(self.select(target)), Spot(target, place.content.samples[0]))
            yield self.changed(spot, spot.text), spot
            return
        for path in self._elements.get(place.path, ()):
            yield self, Spot(path, self.values.get(path, ""))
        if (version := self._version(place.path.partition("/@")[0])) is None:
            return
        body = bodies(self.type)[version]
        for path in dict.fromkeys((place.path, *self._repeats(place.path, body))):
            if path not in self._elements.get(place.path, ()):
                for values in self._with(self.values, path, body):
                    yield replace(self, values=values), Spot(path, values.get(path, ""))

    def _repeats(self, path: str, body: Kind) -> Iterator[str]:
        steps = path.split("/")
        for end in range(len(steps), 0, -1):
            outer = "/".join(steps[:end])
            if (slot := body.at(outer)) and slot.most != 1 and (present := self._elements.get(outer)):
                number = max(int(each) for each in re.findall(r"\[([0-9]+)\]", f"[1]{''.join(present)}"))
                yield f"{outer}[{number + 1}]{path[len(outer) :]}"

    def _with(self, values: Values, path: str, body: Kind) -> Iterator[Values]:
        """With the element, less its rivals in a choice, and with all that it then needs."""
        element, kind, outer = path.partition("/@")[0], body, ""
        for step in element.split("/"):
            inner = f"{outer}/{step}".lstrip("/")
            if kind.choice:
                own = _NUMBERS.sub("", step)
                values = {
                    each: text
                    for each, text in values.items()
                    if not _is_within(each, outer)
                    or _NUMBERS.sub("", each[len(outer) + 1 :]).split("/")[0] == own
                }
            kind, outer = kind.slots[step.partition("[")[0]].kind, inner
        for name in kind.slots if kind.choice or (kind.slots and not kind.required) else [""]:
            filled = dict(values)
            self._fill(filled, f"{element}/{name}".rstrip("/"), kind.slots[name].kind if name else kind)
            start = element
            while start := start.rpartition("/")[0]:
                slot = body.at(start)
                assert slot
                self._fill(filled, start, slot.kind)
            yield filled

    def _fill(self, values: Values, path: str, kind: Kind) -> None:
        if kind.foreign:
            values.setdefault(path, _FOREIGN)
            return
        if not kind.slots:
            plain = _NUMBERS.sub("", path)
            values.setdefault(path, next(iter(element_places(plain, self.type)[0].content.samples), ""))
            if kind.value and kind.value.currency:
                values.setdefault(
                    f"{path}/@Ccy", element_places(f"{plain}/@Ccy", self.type)[0].content.samples[0]
                )
            return
        present = {
            each[len(path) + 1 :].split("/")[0].partition("[")[0] for each in values if _is_within(each, path)
        }
        for name in kind.required or ([] if present else list(kind.slots)[:1]):
            if name not in present:
                self._fill(values, f"{path}/{name}", kind.slots[name].kind)

    def changed(self, spot: Spot, text: str) -> "XmlDraft":
        if isinstance(spot.address, HeaderBic):
            sender, receiver = self.header or ("", "")
            return replace(self, header=(sender, text) if spot.address.is_receiver else (text, receiver))
        return (
            replace(self, values=self.values | {spot.address: text}) if spot.address in self.values else self
        )

    def without(self, spot: Spot) -> Iterator["XmlDraft"]:
        if isinstance(spot.address, HeaderBic):
            yield self.changed(spot, "")
            return
        if (version := self._version()) is None:
            return
        body, path = bodies(self.type)[version], spot.address.partition("/@")[0]
        # The element alone may be needed where it stands, so each one around it is tried too.
        while path:
            outer, _, step = path.rpartition("/")
            parent, name = slot.kind if (slot := body.at(outer)) else body, step.partition("[")[0]
            values = {each: text for each, text in self.values.items() if not _is_within(each, path)}
            is_alone = not any(_is_within(each, outer) for each in values) if outer else False
            if not is_alone and not parent.slots[name].required:
                yield replace(self, values=values)
            elif is_alone and not parent.required:
                for other in [each for each in parent.slots if each != name][:4]:
                    yield replace(self, values=next(self._with(values, f"{outer}/{other}", body)))
            path = outer

    def spot_of(self, finding: Finding) -> Spot | None:
        is_there = finding.path in self._elements.get(_NUMBERS.sub("", finding.path), ())
        return Spot(finding.path, self.values.get(finding.path, "")) if is_there else None
