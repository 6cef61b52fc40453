"""Proves that no valid message has all of some needs."""

from functools import lru_cache
from itertools import combinations

from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.proofs.needs import Need, Needs
from mt54x_ref.markets.proofs.places import Place, is_demanded, places_of
from mt54x_ref.markets.proofs.texts import is_possible
from mt54x_ref.markets.proofs.wishes import NEVER, Wish
from mt54x_ref.markets.targets import Target
from mt54x_ref.standard.kinds import Syntax
from mt54x_ref.standard.tables import structure


@lru_cache(maxsize=20_000)
def conflict(needs: Needs, type: str, syntax: Syntax) -> bool:
    """True is a proof. False only says that none was found."""
    bounds = [need for need in needs if need.of_each and need.wish]
    present = [need for need in needs if not need.of_each]
    present += [Need(need.target) for need in bounds if is_demanded(need.target, type, syntax)]
    options = []
    for need in dict.fromkeys(present):
        wishes = {
            place: need.wish + _bounds_on(place, need.target, bounds, type, syntax)
            for place in places_of(need.target, type, syntax)
        }
        if not any(is_possible(place.content, wish) for place, wish in wishes.items()):
            return True
        options.append((need.target, wishes))
    return any(_exclude(*first, *second, type) for first, second in combinations(options, 2))


def _holding(target: Target) -> set[str]:
    return {*target.holding} if isinstance(target, Selector) else set()


def _bounds_on(place: Place, target: Target, bounds: list[Need], type: str, syntax: Syntax) -> Wish:
    """What the needs of each occurrence ask of one that the target finds in this place."""
    wish: Wish = ()
    for need in bounds:
        own, theirs = _holding(target), _holding(need.target)
        if theirs and place.qualifier not in theirs and not (own and own <= theirs):
            continue
        places = places_of(need.target, type, syntax)
        if place in places:
            wish += need.wish
        elif need.wish == NEVER and any(map(place.is_within, places)):
            return NEVER
    return wish


def _exclude(
    target: Target, wishes: dict[Place, Wish], other: Target, others: dict[Place, Wish], type: str
) -> bool:
    def clash(one: Place, two: Place) -> bool:
        is_one_slot = one.is_single or _is_in_one_block(one, two, target, other, type)
        if one is two:
            return is_one_slot and not is_possible(one.content, wishes[one] + others[two])
        return (
            one.excludes(two)
            or _is_in_one_block(one, two, target, other, type)
            or not is_possible(one.content, wishes[one])
            or not is_possible(two.content, others[two])
        )

    return all(clash(one, two) for one in wishes for two in others)


def _is_in_one_block(one: Place, two: Place, target: Target, other: Target, type: str) -> bool:
    """Whether both are the one field that a party's block, named alike by both targets, has for a slot."""
    holding = _holding(target)
    if len(holding) != 1 or holding != _holding(other) or one.sequence != two.sequence or not one.tag:
        return False
    holder = Selector(one.sequence, (), "95", "a", tuple(holding))
    if not (holders := places_of(holder, type, "mt")) or not holders[0].is_single:
        return False
    slots = [structure(type).by_id[each.sequence].slot_for(each.tag, each.qualifier) for each in (one, two)]
    return bool(slots[0] and slots[0] is slots[1] and not slots[0].repeatable)
