"""Messages written from Clearstream Banking's five pages, with the result that each page gives them."""

import pytest

from mt54x_ref import profiles, template, validate
from tests.markets.mt_blocks import block, party

TYPES = ("540", "541", "542", "543")
BIC, CLIENT, NAME = "P//BANKGB2L", "P//CLNTGB2LXXX", "Q//SMITH AND SONS\nLONDON"
RIGHT = {
    "bridge": {"place": "P//MGTCBEBEECL", "agent": "R/ECLR/90123", "cash": "USD"},
    "no": {"place": "P//VPSNNOKK", "agent": "R/VPSN/05005", "client": CLIENT, "cash": "NOK"},
    "hr": {"place": "P//SDAHHR22XXX", "agent": BIC, "cash": "EUR"},
    "th-equities": {"place": "P//TSDCTHBK", "agent": BIC, "cash": "THB"},
    "ch-secom": {"place": "P//INSECHZZ", "agent": "R/SCOM/CH100025", "client": CLIENT, "cash": "CHF"},
}
# The route, what differs from its right message, and the one finding, if any.
CASES = [
    *((route, {}, "") for route in RIGHT),
    *((route, {"traded": ""}, "error cbl.trade-date") for route in RIGHT),
    *((route, {"traded": ":98C::TRAD//20261005093000"}, "") for route in RIGHT),
    *((route, {"place": "P//DAKVDEFFXXX"}, "error cbl.place") for route in RIGHT),
    ("bridge", {"place": "P//MGTCBEBE"}, "error cbl.place"),
    ("bridge", {"agent": f"{BIC} + 90123", "client": CLIENT, "indicator": ":22F::RTGS//YRTG"}, ""),
    ("bridge", {"agent": f"{BIC}XXX + 90123", "indicator": ":22F::RTGS//NRTG"}, ""),
    ("bridge", {"agent": "R/ECLR/9012"}, "error cbl/bridge.agent"),
    ("bridge", {"agent": "R/CEDE/90123"}, "error cbl/bridge.agent"),
    ("bridge", {"agent": f"{BIC} + 901234"}, "error cbl/bridge.agent-account-format"),
    ("bridge", {"agent": BIC}, "warning cbl/bridge.agent-account"),
    ("bridge", {"agent": NAME}, "warning cbl/bridge.agent-by-name"),
    ("bridge", {"client": NAME}, "warning cbl/bridge.client"),
    ("no", {"place": "P//VPSNNOKKXXX", "agent": BIC, "client": f"{CLIENT} + 050050012345"}, ""),
    ("no", {"agent": NAME, "client": NAME}, ""),
    ("no", {"place": "C//NO"}, "error cbl.place"),
    ("no", {"agent": "R/VPSN/5005"}, "error cbl/no.agent"),
    ("no", {"client": ""}, "error cbl/no.client"),
    ("no", {"client": "R/VPSN/05005"}, "error cbl/no.client"),
    ("no", {"client": f"{CLIENT} + 05005001234"}, "error cbl/no.client-account"),
    ("hr", {"place": "P//SDAHHR22", "agent": "Q//1234 BROKER", "client": f"{NAME} + A-1"}, ""),
    ("hr", {"client": BIC}, ""),
    ("hr", {"agent": "R/SDAH/1234"}, "error cbl/hr.agent"),
    ("hr", {"client": "R/SDAH/1234"}, "warning cbl/hr.client"),
    ("th-equities", {"client": f"{BIC} + 1234", "indicator": ":22F::RTGS//YRTG"}, ""),
    ("th-equities", {"agent": f"{BIC} + 1234"}, "warning cbl/th-equities.agent-account"),
    ("th-equities", {"agent": NAME}, "warning cbl/th-equities.agent"),
    ("th-equities", {"quantity": "FAMT"}, "warning cbl/th-equities.face-amount"),
    ("ch-secom", {"agent": BIC, "client": f"{NAME} + 1234", "cash": "EUR"}, ""),
    ("ch-secom", {"agent": "R/SCOM/GB10002A"}, ""),
    ("ch-secom", {"agent": "R/SCOM/10002500"}, "error cbl/ch-secom.agent"),
    ("ch-secom", {"agent": "R/SCOM/CH10002"}, "error cbl/ch-secom.agent"),
    ("ch-secom", {"agent": NAME}, "error cbl/ch-secom.agent"),
    ("ch-secom", {"client": ""}, "error cbl/ch-secom.client"),
]


def message(route, type="543", to="CEDELULL", **changes):
    usual = {"traded": ":98A::TRAD//20261005", "client": "", "indicator": "", "quantity": "UNIT"}
    given = usual | RIGHT[route] | changes
    agent, client = ("DEAG", "SELL") if type in ("540", "541") else ("REAG", "BUYR")
    text = "\n".join(
        [
            block("GENL", ":20C::SEME//REF1", ":23G:NEWM"),
            block("TRADDET", given["traded"], ":98A::SETT//20261007", ":35B:ISIN DE0007164600"),
            block("FIAC", f":36B::SETT//{given['quantity']}/500,", ":97A::SAFE//54321"),
            block(
                "SETDET",
                ":22F::SETR//TRAD",
                given["indicator"],
                party(agent, given["agent"]),
                party(client, given["client"]),
                party("PSET", given["place"]),
                type in ("541", "543") and block("AMT", f":19A::SETT//{given['cash']}1000,"),
            ),
        ]
    )
    text = f"{{1:F01OWNRLULLAXXX0000000000}}{{2:I{type}{to}XXXXN}}{{4:\n{text}\n-}}" if to else text
    return text.replace("\n", "\r\n")


def found(text, route):
    return [f"{each.severity} {each.rule}" for each in validate(text, profile=f"cbl/{route}").findings]


def route_of(text, type="543"):
    return validate(text, profile="auto", type=type).profile


@pytest.mark.parametrize(("route", "changes", "finding"), CASES)
def test_a_message_gets_what_its_page_says(route, changes, finding):
    for type in TYPES:
        assert found(message(route, type, **changes), route) == ([finding] if finding else []), type


@pytest.mark.parametrize("type", ["541", "543"])
def test_switzerland_asks_for_a_bic_in_euros(type):
    assert found(message("ch-secom", type, cash="EUR"), "ch-secom") == ["warning cbl/ch-secom.agent-in-euros"]


@pytest.mark.parametrize(
    ("route", "right", "printed"),
    [("bridge", "::BUYR", "::BUY"), ("no", "/VPSN/", "//VPSN/"), ("hr", "::DEAG", "::REAG")],
)
def test_the_standard_refuses_each_misprint(route, right, printed):
    text = message(route, "541" if route == "hr" else "543", client=CLIENT)
    assert validate(text).verdict == "valid"
    assert validate(text.replace(right, printed)).verdict == "invalid"


@pytest.mark.parametrize("route", RIGHT)
def test_the_route_is_found_for_a_right_and_a_wrong_message(route):
    for type in TYPES:
        assert route_of(message(route, type), type) == f"cbl/{route}"
        assert route_of(message(route, type, traded=""), type) == f"cbl/{route}"


@pytest.mark.parametrize("route", ["bridge", "no", "hr", "th-equities"])
def test_without_a_header_the_route_is_found_where_no_other_fits(route):
    assert route_of(message(route, to="")) == f"cbl/{route}"


def test_a_message_that_may_belong_to_an_unread_table_gets_no_route():
    assert route_of(message("th-equities", quantity="FAMT")) is None
    assert route_of(message("ch-secom", agent=BIC, client="")) is None


@pytest.mark.parametrize("to", ["DAKVDEFF", "CRESCHZZ", "UBSWCHZH"])
def test_a_message_to_another_custodian_is_not_taken(to):
    assert [route for route in RIGHT if route_of(message(route, to=to)) == f"cbl/{route}"] == []


def test_without_a_header_a_swiss_message_is_left_to_the_swiss_custodians():
    for agent in (BIC, "R/SCOM/CH100025"):
        assert route_of(message("ch-secom", to="", agent=agent)) != "cbl/ch-secom"


def test_no_template_of_another_guide_is_taken_with_or_without_its_header():
    for profile in (each for each in profiles() if each.guide != "cbl" and "mt" in each.syntaxes):
        whole = template(profile.id, profile.types[0])
        for text in (whole, whole.partition("{4:")[2].strip().removesuffix("-}")):
            assert not (route_of(text, profile.types[0]) or "").startswith("cbl/"), profile.id
