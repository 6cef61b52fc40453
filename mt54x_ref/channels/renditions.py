"""One instruction on every channel of its route."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from mt54x_ref.base.errors import ConversionError, Mt54xError
from mt54x_ref.base.findings import Finding, Severity
from mt54x_ref.channels.catalogue import Channel, Layout, Route, channels, known_channel, known_route, table
from mt54x_ref.channels.forms import FormField, fill, screen_notes
from mt54x_ref.channels.parties import (
    Placement,
    Roles,
    layout_of,
    placed,
    placements,
    roles_in,
    unplaced,
    with_chain,
    with_own_side,
    without_placeholder,
)
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.judging.templates import template
from mt54x_ref.settlement.losses import Ledger, Loss
from mt54x_ref.settlement.messages import InvalidMessageError, read_with, write_with
from mt54x_ref.settlement.model import Instruction
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import INSTRUCTIONS, RECEIPTS, Syntax, known_type

_REPEATED = Loss(
    "invented", "client", None, "this channel needs a party behind the counterparty, so that is repeated"
)


@dataclass(frozen=True, slots=True)
class Rendition:
    """A message in `text`, a form in `fields`, or the reason why there is neither."""

    channel: Channel
    profile: str | None = None
    """The profile that the message passes."""
    text: str = ""
    chain: tuple[Placement, ...] = ()
    fields: tuple[FormField, ...] = ()
    losses: tuple[Loss, ...] = ()
    notes: tuple[str, ...] = ()
    not_offered: str = ""
    """Why the guide has no such instruction on this channel."""
    refused: str = ""
    """Why this instruction cannot be sent on it as it is."""


@dataclass(frozen=True, slots=True)
class RouteView:
    """All that a route's page shows."""

    route: str
    type: str
    """`"540"` to `"543"`."""
    guide: str
    limits: tuple[str, ...]
    renditions: tuple[Rendition, ...]
    """One for each channel, in the guide's order."""


@dataclass(frozen=True, slots=True)
class _Source:
    route: Route
    channel: Channel
    instruction: Instruction
    roles: Roles
    ledger: Ledger
    accounts: Mapping[str, str]
    """By the way that they are numbered."""
    text: str = ""
    """The user's own message."""


def sample_view(route: str, type: str = "542", accounts: Mapping[str, str] | None = None) -> RouteView:
    """A derived settlement on this route. `accounts` has the client's account by channel."""
    known, type = known_route(route), known_type(type)
    if type not in INSTRUCTIONS:
        raise Mt54xError(f"MT{type} is no instruction; the channels take the instructions 540 to 543")
    source = _read(template(known.profile(known.message_channels[0]), type), known, type, 1)
    values: dict[str, Any] = {}
    for types, extras in known.sample.items():
        values |= extras if type in types.split() else {}
    codes = {"code": values.pop("code")} if "code" in values else {}
    samples = {
        channel.account: channel.sample_account or known.profile(channel).variables["account"]
        for channel in channels().values()
        if known.offers(channel)
    }
    return _view(
        replace(
            source,
            instruction=replace(source.instruction, **values),
            roles=replace(source.roles, accounts={**source.roles.accounts, **codes}),
            ledger=Ledger(),
            accounts=samples | _by_numbering(accounts),
            text="",
        )
    )


def instruction_view(
    text: str,
    route: str,
    *,
    type: str | None = None,
    accounts: Mapping[str, str] | None = None,
    first_line: int = 1,
) -> RouteView:
    """The user's own instruction, written for any one of the message channels, on all of them.

    Raises `ConversionError` if it is invalid, or the profile of its own channel rejects it.
    """
    source = _read(text, known_route(route), type, first_line)
    return _view(replace(source, accounts={**source.accounts, **_by_numbering(accounts)}))


def _by_numbering(accounts: Mapping[str, str] | None) -> dict[str, str]:
    return {known_channel(id).account: account for id, account in (accounts or {}).items()}


def _read(text: str, route: Route, type: str | None, first_line: int) -> _Source:
    ledger = Ledger()
    instruction = read_with(shared_judge(type), ledger, text, first_line)
    if not isinstance(instruction, Instruction):
        raise ConversionError("the message is a confirmation; give an MT540-543 or a sese.023")
    channel = _channel_of(instruction, "sese" if is_xml(text) else "mt", route)
    profile = route.profile(channel)
    if faults := _faults(shared_judge(instruction.mt_type, profile)(text, first_line).findings):
        raise InvalidMessageError(
            f"read as {channel.title}, the message is rejected by {profile.id}:", faults
        )
    roles = roles_in(instruction, layout_of(instruction, route, channel), channel.title)
    # The parties change places, so a place in the new chain says nothing about a line of the input.
    side = "delivering" if instruction.movement == "RECE" else "receiving"
    ledger = Ledger(ledger.losses, {key: at for key, at in ledger.origins.items() if key[0] != side})
    return _Source(
        route, channel, instruction, roles, ledger, {channel.account: instruction.account or ""}, text
    )


def _channel_of(instruction: Instruction, syntax: Syntax, route: Route) -> Channel:
    """The syntax and the place of settlement tell it."""
    candidates = [channel for channel in route.message_channels if channel.syntax == syntax]
    if not candidates:
        raise ConversionError(f"the route {route.id} takes no MT: {route.not_offered}")
    depository = instruction.counterparty.depository
    place = full_bic(depository.bic) if depository and depository.bic else ""
    fitting = (channel for channel in candidates if route.profile(channel).variables["place"] == place)
    return next(fitting, candidates[-1])


def _faults(findings: tuple[Finding, ...]) -> list[Finding]:
    return [found for found in findings if found.severity is Severity.ERROR]


def _view(source: _Source) -> RouteView:
    renditions = tuple(_render(source, channel) for channel in channels().values())
    limits = (*source.route.limits, *table()["limits"])
    return RouteView(source.route.id, source.instruction.mt_type, table()["guide"], limits, renditions)


def _render(source: _Source, channel: Channel) -> Rendition:
    if not source.route.offers(channel):
        return Rendition(channel, not_offered=source.route.not_offered)
    if not channel.syntax:
        return _form(source, channel)
    roles, route = source.roles, source.route
    if source.text and channel is source.channel:
        return _message(source, channel, roles, layout_of(source.instruction, route, channel))
    layout = route.layout(channel, source.instruction.mt_type, roles.accounts.get("code", ""))
    plain = _message(source, channel, roles, layout)
    if "client" in roles.parties:
        return plain
    # A channel may want the party behind the counterparty even where there is none.
    repeated = _message(source, channel, roles.with_counterparty_as_client, layout)
    if repeated.text:
        repeated = replace(repeated, losses=(*repeated.losses, _REPEATED))
    if "client-account" in roles.accounts:
        return repeated
    short = _message(source, channel, roles, without_placeholder(layout))
    return min(plain, repeated, short, key=lambda each: _doubt(each, source.instruction.mt_type))


def _doubt(rendition: Rendition, type: str) -> int:
    """0 for a message that its profile passes without a warning, 1 with one, and 2 for no message."""
    if not rendition.profile:
        return 2
    findings = shared_judge(type, rendition.profile)(rendition.text).findings
    return any(found.layer == "market" and found.severity is Severity.WARNING for found in findings)


def _withheld(source: _Source, channel: Channel) -> dict[str, str]:
    """The values of the instruction that the channel does not take, each with the reason."""
    return {
        name: limit["reason"]
        for name, limit in source.route.only.items()
        if channel.id not in limit["channels"] and getattr(source.instruction, name)
    }


def _message(source: _Source, channel: Channel, roles: Roles, layout: Layout) -> Rendition:
    assert channel.syntax
    route, type = source.route, source.instruction.mt_type
    profile = route.profile(channel)
    members = placed(roles, layout, profile.variables)
    account = source.accounts.get(channel.account) or source.instruction.account
    losses: list[Loss] = []
    if source.text and channel is source.channel and account == source.instruction.account:
        text = source.text
        members = [(role, party) for role, party in members if role in roles.parties]
    else:
        try:
            text, losses = _write(source, channel, with_chain(source.instruction, members), account)
        except ConversionError as error:
            return Rendition(channel, refused=str(error))
        losses += [
            Loss("dropped", name, None, f"the guide's table has no place for {value!r}")
            for name, value in unplaced(roles, members, layout)
        ]
    notes = []
    if channel.account not in source.accounts:
        notes.append(f"{_account_wanted(channel)}; {account} is the {source.channel.account}")
    findings = shared_judge(type, profile)(text).findings
    if faults := _faults(findings):
        hints = (*map(str, losses), *notes)
        lines = (f"{profile.id} would reject it:", *(f"{f.message} [{f.rule}]" for f in faults), *hints)
        return Rendition(channel, refused="\n  ".join(lines))
    if source.text and channel is not source.channel and text.startswith("{1:"):
        notes.append("the envelope is the input's; the guide does not give each channel's address")
    sides = (source.instruction.delivering, source.instruction.receiving)
    if channel.syntax == "sese" and not (source.instruction.sender or all(side.agent for side in sides)):
        notes.append("T2S also needs your own side of the chain, and the input does not give your BIC")
    notes += [f"{found.message} [{found.rule}]" for found in findings if found.layer == "market"]
    chain = placements(members, type, channel.syntax)
    return Rendition(channel, profile.id, text, chain, losses=tuple(losses), notes=tuple(notes))


def _write(
    source: _Source, channel: Channel, instruction: Instruction, account: str | None
) -> tuple[str, list[Loss]]:
    assert channel.syntax
    ledger = Ledger(source.ledger.losses, source.ledger.origins)
    changes: dict[str, Any] = {}
    for name, reason in _withheld(source, channel).items():
        ledger.lose((name,), "dropped", reason)
        changes[name] = None
    if channel.syntax == "sese":
        instruction = with_own_side(instruction, source.route.profile(channel).variables["receiver"])
    narrative = source.route.respelt(instruction.processing_narrative, channel.syntax)
    changed = replace(instruction, account=account, processing_narrative=narrative, **changes)
    return write_with(shared_judge(), ledger, changed, channel.syntax, 11), ledger.losses


def _account_wanted(channel: Channel) -> str:
    return f"it needs your {channel.account}, which cannot be derived: give --account {channel.id}=NUMBER"


def _form(source: _Source, channel: Channel) -> Rendition:
    instruction, roles = source.instruction, source.roles
    if instruction.mt_type in RECEIPTS:
        return Rendition(channel, not_offered="the guide shows this screen for deliveries only")
    if instruction.function != "NEWM":
        return Rendition(channel, not_offered="the guide shows this screen for new instructions only")
    account = source.accounts.get(channel.account, "")
    fields, losses = fill(channel, source.route, instruction, roles, account)
    losses += [Loss("dropped", name, None, reason) for name, reason in _withheld(source, channel).items()]
    notes = screen_notes(channel)
    for field in fields:
        if field.status == "M" and not field.value:
            why = (
                _account_wanted(channel) if field.part == "account" else "the instruction has no value for it"
            )
            notes.append(f"{field.label} is mandatory, and blank: {why}")
    if instruction.hold:
        notes.append("the instruction is on hold, and the guide's table has no field for that")
    return Rendition(channel, fields=fields, losses=tuple(losses), notes=tuple(notes))
