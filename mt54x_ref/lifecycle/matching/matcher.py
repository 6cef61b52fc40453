"""Will these instructions match?"""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal, localcontext
from typing import Any

from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.frame import Frame, by_its_lines
from mt54x_ref.inputs.given import Given, named_parts
from mt54x_ref.lifecycle.matching.comparison import Difference, Uncompared, compare
from mt54x_ref.lifecycle.matching.index import Index, matching_pairs
from mt54x_ref.lifecycle.matching.intake import Intake, Watch
from mt54x_ref.lifecycle.matching.near_misses import Pair, could_be_counterparts, in_turn, near_misses
from mt54x_ref.lifecycle.matching.readings import Offer, in_order
from mt54x_ref.lifecycle.matching.results import LeftOut, Match, Matching
from mt54x_ref.lifecycle.matching.rules import Tolerance
from mt54x_ref.lifecycle.portion import EXACT, plain


@checked_arguments()
def match(
    messages: Given | Iterable[Given],
    *,
    rates: Mapping[str, Decimal | int | str] | None = None,
    type: str | int | None = None,
    release: int | None = None,
) -> Matching:
    """Pairs deliveries with receipts as T2S would, given in any order and either syntax.

    Args:
        messages: Texts or files, each with one message or several. As a source, a first text is `text 1`.
        rates: How much of a currency buys one euro, such as `{"DKK": "7.46"}`, for the cash tolerance.
        type: The type of MT messages that have no header. `541` also covers its counterpart, `543`.
        release: The MT standards release that the messages must meet.

    Examples:
        >>> from mt54x_ref import template
        >>> (alone,) = match(template("smpg", 541)).matches
        >>> alone.status, alone.references, alone.differences[0].reason
        ('unmatched', ('INSTRUCTION1',), 'CMIS')
    """
    tolerance, intake = Tolerance(rates), Intake(type, release)
    for name, parts in named_parts(messages):
        take(intake, list(parts), name)
    return matching_of(intake, tolerance)


def take(intake: Intake, parts: list[Frame], name: str) -> None:
    if all(part.kind == "skipped" for part in parts):
        intake.set_aside(LeftOut(name, 1, True, "the text holds no message"))
        return
    for part in parts:
        source = name + part.member
        if part.is_message:
            intake.add(part.text, *by_its_lines(source, part.text, part.origin, part.line, part.column))
        elif part.kind == "skipped":
            intake.set_aside(LeftOut(source, part.line, False, "it is text between messages"))
        else:
            intake.set_aside(LeftOut(source, part.line or 1, True, part.text))


def _unwatched(items: Iterable[Any], _noun: str) -> Iterable[Any]:
    return items


def matching_of(intake: Intake, tolerance: Tolerance, watch: Watch = _unwatched) -> Matching:
    live, cancelled, left_out = intake.sorted(watch)
    return Matching(matches_among(live, cancelled, tolerance, watch), tuple(left_out))


def matches_among(
    live: list[Offer], cancelled: list[Offer], tolerance: Tolerance, watch: Watch = _unwatched
) -> tuple[Match, ...]:
    with localcontext(EXACT):
        found = list(
            watch(_matches(in_order(live), Index(in_order(cancelled), tolerance), tolerance), "results")
        )
    return tuple(sorted(found, key=lambda each: each.references))


def _matches(offers: list[Offer], cancelled: Index, tolerance: Tolerance) -> Iterator[Match]:
    pairs = [in_turn(*pair) for pair in _live_ones_first(offers, tolerance)]
    partners = {one: other for pair in pairs for one, other in (pair, pair[::-1])}
    taken, rest = Index(partners, tolerance), []
    for offer in (each for each in offers if each not in partners):
        if rival := taken.best_for(offer):
            agreeing, preferred = rival.place.reference, partners[rival].place.reference
            offer.notes.append(
                f"{offer.place.reference} agrees with {agreeing}, but that goes to {preferred}"
            )
        if withdrawn := cancelled.best_for(offer):
            state = "has an unanswered request to cancel it" if withdrawn.unanswered else "is cancelled"
            state = "may be cancelled" if withdrawn.in_doubt and not withdrawn.unanswered else state
            note = f"it agrees with {withdrawn.place.reference}, which {state}"
            yield _alone(offer, "CPCA", note, certain=not (withdrawn.unanswered or withdrawn.in_doubt))
        else:
            rest.append(offer)
    # Whoever gives just two instructions asks about those two, however far apart they are.
    if len(offers) == len(rest) == 2 and could_be_counterparts(*rest):
        near = [in_turn(*rest)]
    else:
        near = list(near_misses(rest, tolerance))
    yield from (_of_pair(pair, tolerance) for pair in (*pairs, *near))
    named = {offer for pair in near for offer in pair}
    for offer in (each for each in rest if each not in named):
        yield _alone(offer, "CMIS", "no instruction that is left agrees with it, or comes near")


def _live_ones_first(offers: list[Offer], tolerance: Tolerance) -> list[Pair]:
    """Then the settled among themselves, and last one of each: its confirmation may not be in the input."""
    live, settled = ([each for each in offers if each.settled == state] for state in (False, True))
    pairs = [*matching_pairs(live, tolerance), *matching_pairs(settled, tolerance)]
    if live and settled:
        paired = {offer for pair in pairs for offer in pair}
        pairs += matching_pairs([each for each in offers if each not in paired], tolerance)
    return pairs


def _alone(offer: Offer, reason: str, note: str, *, certain: bool = True) -> Match:
    difference = Difference("counterparty's instruction", reason, (), note, certain)
    return Match("unmatched", (difference,), (), tuple(offer.notes), (offer.place,))


def _of_pair(pair: Pair, tolerance: Tolerance) -> Match:
    delivery, receipt = pair
    differences, uncompared = compare(delivery, receipt, tolerance)
    if delivery.amortised != receipt.amortised:
        values = ", ".join(
            f"{each.place.reference} has {'none' if each.amortised is None else plain(each.amortised)}"
            for each in pair
        )
        if delivery.amortised is None or receipt.amortised is None:
            gap = Uncompared("amortised value", "optional", f"{values}; the face amount is the quantity")
        else:
            why = f"{values}; they match only where the face amount alone is the quantity"
            gap = Uncompared("amortised value", "mandatory", why)
        uncompared += (gap,)
    notes = [*delivery.notes, *receipt.notes]
    if not differences and delivery.amount != receipt.amount:
        currency, apart = delivery.text("currency"), abs(delivery.amount - receipt.amount)
        notes.append(
            f"the amounts differ by {currency} {apart:f}, within the tolerance; "
            f"the deliverer's {currency} {delivery.amount:f} settles"
        )
    places = delivery.place, receipt.place
    return Match("unmatched" if differences else "matched", differences, uncompared, tuple(notes), places)
