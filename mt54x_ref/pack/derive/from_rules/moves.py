"""The changes that bring a draft nearer to a need, and that leave alone what else it needs if they can."""

from collections.abc import Iterator, Sequence
from itertools import islice

from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.proofs.needs import Need, RuleNeeds
from mt54x_ref.markets.proofs.places import Place, places_of
from mt54x_ref.markets.proofs.texts import is_possible, text_for
from mt54x_ref.markets.proofs.wishes import NEVER, Limit, Related, Wish, fulfils
from mt54x_ref.pack.derive.from_rules.drafts import Draft, Spot

_USUAL_OPTIONS = "PA"


def wish_at(need: Need, draft: Draft, spot: Spot) -> Wish:
    """With the need's comparison, against what the other field holds at present."""
    if not (comparison := need.comparison):
        return need.wish
    others = [each for each in draft.select(comparison.other) if each.address != spot.address]
    if not others and not need.of_each:
        return NEVER
    others = others if comparison.wanted and comparison.key != "same_as" else others[:1]
    tests = (Related(comparison.key, other.text, comparison.wanted) for other in others)
    return (*need.wish, *((*comparison.unless, test) for test in tests))


def holds(need: Need, draft: Draft) -> bool:
    results = (fulfils(spot.text, wish_at(need, draft, spot)) for spot in draft.select(need.target))
    return all(results) if need.of_each else any(results)


class Moves:
    def __init__(self, needs: Sequence[Need], rules: Sequence[RuleNeeds]) -> None:
        """`needs` are those of the case, and `rules` those that it should break none of."""
        self._needs, self._rules = needs, rules

    def toward(self, need: Need, draft: Draft) -> Iterator[Draft]:
        if holds(need, draft):
            return
        if need.of_each:
            spots = draft.select(need.target)
            wrong = next(spot for spot in spots if not fulfils(spot.text, wish_at(need, draft, spot)))
            if need.wish != NEVER:
                yield from self._written(need, draft, wrong)
        else:
            yield from self._written(need, draft, None)
        if need.comparison:
            yield from self._with_other_changed(need, draft)
        if need.of_each:
            yield from draft.without(wrong)

    def retyped(self, draft: Draft, spot: Spot) -> Iterator[Draft]:
        """With a text that suits the rules as well, in place of one that the standard warns of."""
        for rule in self._rules:
            if _selects(draft, Need(rule.target), spot):
                yield from islice(self._written(Need(rule.target), draft, spot), 1)

    def _written(self, need: Need, draft: Draft, at: Spot | None) -> Iterator[Draft]:
        """The texts that break no other rule come first, whatever their place."""
        present = {spot.text[:10] for spot in draft.select(need.target)}

        def rank(place: Place) -> tuple[bool, bool]:
            return place.content.samples[0][:10] not in present, place.tag[2:] not in _USUAL_OPTIONS

        places = places_of(need.target, draft.type, draft.syntax)
        later = []
        for place in sorted((each for each in places if is_possible(each.content, need.wish)), key=rank):
            for opened, spot in draft.openings(need.target, place):
                if at is None or spot.address == at.address:
                    wishes = self._wishes(wish_at(need, opened, spot), opened, spot)
                    hints = (spot.text, *self._examples(opened, spot))
                    if (text := text_for(place.content, wishes[0], hints)) is not None:
                        yield opened.changed(spot, text)
                    later.append((opened, spot, place, wishes, hints))
        for tier in range(1, 4):
            for opened, spot, place, wishes, hints in later:
                if (text := text_for(place.content, wishes[tier], hints)) is not None:
                    yield opened.changed(spot, text)
        # The rest of the message may refuse a number that is valid alone, as a currency does with decimals.
        for opened, spot, _, wishes, _ in later:
            limits = (test for clause in wishes[-1] for test in clause if isinstance(test, Limit))
            numbers = (text for limit in limits for text in limit.suggestions(spot.text))
            yield from (opened.changed(spot, text) for text in numbers if fulfils(text, wishes[-1]))

    def _wishes(self, own: Wish, draft: Draft, spot: Spot) -> list[Wish]:
        """From all that is asked of the spot, down to what the case cannot do without."""

        def asked(needs: Sequence[Need], *, of_each: bool) -> Wish:
            bound = (need for need in needs if need.of_each == of_each and _selects(draft, need, spot))
            return tuple(clause for need in bound for clause in wish_at(need, draft, spot))

        vital = own + asked(self._needs, of_each=True)
        wanted = vital + asked(self._needs, of_each=False)
        rules = [
            rule
            for rule in self._rules
            if _selects(draft, Need(rule.target), spot)
            and all(holds(need, draft) for need in rule.conditions)
        ]
        stopping = [rule for rule in rules if rule.rule.severity in ("error", "repair")]

        def with_rules(some: Sequence[RuleNeeds]) -> Wish:
            needs = [need for rule in some for need in rule.meeting]
            return wanted + asked(needs, of_each=True) + asked(needs, of_each=False)

        return [
            tuple(dict.fromkeys(wish)) for wish in (with_rules(rules), with_rules(stopping), wanted, vital)
        ]

    def _examples(self, draft: Draft, spot: Spot) -> Iterator[str]:
        for rule in self._rules:
            if rule.rule.example and _selects(draft, Need(rule.target), spot):
                yield for_type(rule.rule.example, draft.type)

    def _with_other_changed(self, need: Need, draft: Draft) -> Iterator[Draft]:
        assert need.comparison
        key, other, wanted, _ = need.comparison
        for own in draft.select(need.target):
            yield from self._written(Need(other, ((Related(key, own.text, wanted, True),),)), draft, None)
        for spot in draft.select(other) if need.of_each else ():
            yield from draft.without(spot)


def _selects(draft: Draft, need: Need, spot: Spot) -> bool:
    return any(each.address == spot.address for each in draft.select(need.target))
