"""Which row of an MT table and which of an XML table are about the same thing."""

from functools import cache, lru_cache

from mt54x_ref.markets.placeholders import for_type, mirrored
from mt54x_ref.markets.profile import Profile
from mt54x_ref.settlement.mapping import mapping
from mt54x_ref.site.message_table import OPTIONAL, Row, layouts, message_table
from mt54x_ref.site.places import MtPlace, Place, XmlPlace, place_of
from mt54x_ref.standard.kinds import counterparty_chain

_IN_TYPE = {path for row in mapping()["message"] if row.mt == "message type" for path in row.paths}


def common_place(profile: Profile, type: str, place: Place) -> Place | None:
    """The same for both syntaxes: a party's element, and the MT field of anything else.

    None for what an MT says by its type.
    """
    if isinstance(place, XmlPlace):
        return None if place.path in _IN_TYPE else _field_of(place, type) or place
    if not isinstance(place, MtPlace):
        return place
    parties = place.holders or place.qualifiers
    if place.sequence != "SETPRTY" or len(parties) != 1:
        return place
    element = _party_elements(profile, type).get(parties[0])
    part = {("95", False): "", ("97", True): "/SfkpgAcct"}.get((place.number, bool(place.holders)))
    return XmlPlace(element + part) if element and part is not None else place


@cache
def _field_of(place: XmlPlace, type: str) -> Place | None:
    fields = [row.mt for row in mapping()["message"] if place.path in row.paths]
    owner, _, rest = place.path.partition("/")
    if any(row.shape == "link" and row.xml == owner for row in mapping()["message"]):
        fields += [f"LINK/{row.mt}" for row in mapping()["link"] if rest in row.paths]
    return next(filter(None, (place_of(field, type, "mt") for field in fields)), None)


@lru_cache(maxsize=1024)
def _party_elements(profile: Profile, type: str) -> dict[str, str]:
    """By qualifier. MT names a party by its role and XML by its position, so the route's chain decides."""
    names, chain = mirrored(type), counterparty_chain(type)
    rows = {row.place: row for row in message_table(profile, type, "mt").rows}
    listed = {party: row for party in chain if (row := rows.get(MtPlace("SETPRTY", "95", (party,))))}
    sent = [party for party, row in listed.items() if row.status not in ("", OPTIONAL) or party == chain[-1]]
    elements = {"PSET": f"{names['parties']}/Dpstry"}
    if for_type(profile.variables.get("counterparty", ""), type) in chain[1:]:
        # The agent is then the other side's depository, and the place of settlement the sender's own.
        elements = {sent.pop(0): elements["PSET"], "PSET": f"{names['own_parties']}/Dpstry"}
    level = 0
    for party in sent:
        level += not (level and _names_nobody(listed[party], type))
        elements[party] = f"{names['parties']}/Pty{level}"
    unwanted = (party for party, row in listed.items() if not row.status)
    return elements | {party: f"{names['parties']}/Pty{at}" for at, party in enumerate(unwanted, level + 1)}


def _names_nobody(row: Row, type: str) -> bool:
    """A party with a fixed text for a name only carries the account of the one before it."""
    forms = layouts(row, type)
    return bool(forms) and all(len(form) == 1 and form[0][0].startswith(":95Q:") for form in forms)
