"""Each change of structure from 2016 to 2026, in every year on both sides of it."""

import pytest

from mt54x_ref import Mt54xError, validate
from tests.texts import adding, mt, rules

YEARS = range(2016, 2027)


def block(name, *fields, before=":16S:SETDET", type="541"):
    return adding(mt(type), before, f":16R:{name}", *fields, f":16S:{name}")


def link(field, type="541"):
    return block("LINK", field, before=":16S:GENL", type=type)


def twice(name, *fields):
    return block(name, *fields, f":16S:{name}", f":16R:{name}", *fields)


TOKEN = (":35B:ISIN CH0038863350", ":36D::NTWK//DITU/1,")
CHANGES = {
    "95L": (2016, 2026, adding(mt(), ":16S:SETPRTY", ":95L::ALTE//5493001KJTIIGC8Y1R12")),
    "94L": (2016, 2026, adding(mt(), ":16S:FIAC", ":94L::SAFE//5493001KJTIIGC8Y1R12")),
    "19A RSCH": (2018, 2026, block("AMT", ":19A::RSCH//CHF1,")),
    "20U": (2019, 2026, link(":20U::TRRF//A1")),
    "17B RSCH": (2019, 2026, adding(mt(), ":19A::SETT", ":17B::RSCH//Y")),
    "36D": (2022, 2026, mt().replace(":36B::SETT//UNIT", ":36D::SETT//DITU")),
    "97D BCAW": (2022, 2026, mt().replace(":97A::SAFE", ":97D::BCAW")),
    "99C": (2022, 2026, adding(mt(), ":16S:GENL", ":99C::SETT//000001")),
    "20C CMIT": (2022, 2026, link(":20C::CMIT//A1", "545")),
    "20N": (2025, 2026, link(":20N::NONC//A1")),
    "94T": (2025, 2026, adding(mt(), ":16S:FIAC", ":94T::SAFE//ABCDEFGH1")),
    "95D": (2025, 2026, mt().replace(":95P::PSET//INSECHZZ", ":95D::PSET//ABCDEFGH1")),
    "97D BCCW": (2025, 2026, adding(mt(), ":16S:FIAC", ":97D::BCCW//WALLET")),
    "97D BCCW of a cash party": (
        2025,
        2026,
        block("CSHPRTY", ":95P::PAYE//BANKGB2L", ":97D::BCCW//W", before=":16R:AMT"),
    ),
    "19A NTWK": (2025, 2026, block("AMT", ":19A::NTWK//CHF1,")),
    "NTWKFEE": (2025, 2025, block("NTWKFEE", *TOKEN)),
    "NTWKFEE twice": (0, 0, twice("NTWKFEE", *TOKEN)),
    "DIGPAYSETT twice": (2026, 2026, twice("DIGPAYSETT", *TOKEN)),
    "94a CASY": (2026, 2026, block("DIGPAYSETT", *TOKEN, ":94T::CASY//ABCDEFGH1")),
    "36D QEMT": (2026, 2026, block("DIGPAYSETT", TOKEN[0], ":36D::QEMT//DITU/1,")),
    "36D QEMT in NTWKFEE": (0, 0, block("NTWKFEE", TOKEN[0], ":36D::QEMT//DITU/1,")),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_valid_in_its_years_only(change):
    first, last, text = CHANGES[change]
    valid = [year for year in YEARS if validate(text, release=year).verdict == "valid"]
    assert valid == [year for year in YEARS if first <= year <= last]
    assert (validate(text).verdict == "valid") == (last == 2026)


@pytest.mark.parametrize(("year", "name"), [(2025, "NTWKFEE"), (2026, "DIGPAYSETT")])
def test_one_network_fee_under_either_name(year, name):
    text = adding(block("AMT", ":19A::NTWK//CHF1,"), ":16S:SETDET", f":16R:{name}", *TOKEN, f":16S:{name}")
    assert rules(text, release=year) == ["network.E73"]


@pytest.mark.parametrize("change", ["19A RSCH", "20U", "36D", "DIGPAYSETT twice"])
def test_the_finding_names_the_release(change):
    assert " release" in validate(CHANGES[change][2], release=2017).findings[0].message


@pytest.mark.parametrize("year", [2015, 2027])
def test_other_years_are_refused(year):
    with pytest.raises(Mt54xError, match="from 2016 to 2026"):
        validate(mt(), release=year)
