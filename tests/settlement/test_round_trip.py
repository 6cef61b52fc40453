"""Properties of conversion: nothing goes missing unreported, and all that is written is valid."""

from collections import Counter
from dataclasses import fields, replace
from datetime import date, datetime
from decimal import Decimal
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.sese.validation import check_xml
from mt54x_ref.settlement.conversion import convert
from mt54x_ref.settlement.mapping import GROUPS, mapping
from mt54x_ref.settlement.messages import read_settlement, write_settlement
from mt54x_ref.settlement.model import (
    Amount,
    Chain,
    Confirmation,
    Instruction,
    IssuedCode,
    Link,
    Party,
    Place,
    Price,
    Quantity,
)
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, CONFIRMATIONS, RECEIPTS, TYPES
from mt54x_ref.standard.reading import read_message
from tests.sese.documents import EDITIONS, schema_errors, valid_document

pytestmark = pytest.mark.slow


def maybe(strategy):
    return st.none() | strategy


def several(strategy, most):
    return st.lists(strategy, max_size=most).map(tuple)


def words(*choices):
    return st.sampled_from(choices)


references = st.text("ABCxyz019-?:().,'+", min_size=1, max_size=16)
narratives = st.lists(st.text("ABC xyz/", max_size=32).map("A{}Z".format), min_size=1, max_size=3).map(
    "\n".join
)
numbers = st.decimals(0, 10**11, places=2)
days = st.dates(date(1990, 1, 1), date(2060, 1, 1))
moments = days | st.datetimes(datetime(1990, 1, 1)).map(lambda moment: moment.replace(microsecond=0))
bics = words("AGNTCHZZ", "CUSTGB2LXXX", "CLNTUS33NYC")
details = {
    "account": maybe(references),
    "processing_reference": maybe(references),
    "declaration": maybe(narratives),
}
parties = (
    st.builds(Party, bic=bics, lei=maybe(st.just("529900T8BM49AURSDO55")), **details)
    | st.builds(Party, code=st.builds(IssuedCode, words("CEDE", "DTCYID"), references), **details)
    | st.builds(Party, name=words("A BANK\nZURICH", "\n".join(["N" * 35] * 4)), **details)
)
amounts = st.builds(
    Amount, words("CHF", "EUR"), st.decimals(-(10**11), 10**11, places=2).map(lambda n: n + 0)
)


def settlements(type):
    depositories = st.builds(Party, bic=bics) | st.just(Party(country="CH"))
    other = st.builds(Chain, depository=depositories, agent=parties, clients=several(parties, 4))
    own = st.just(Chain()) | st.builds(Chain, agent=parties, clients=several(parties, 4))
    common = {
        "movement": st.just("RECE" if type in RECEIPTS else "DELI"),
        "payment": st.just("APMT" if type in AGAINST_PAYMENT else "FREE"),
        "delivering": other if type in RECEIPTS else own,
        "receiving": own if type in RECEIPTS else other,
        "amount": amounts if type in AGAINST_PAYMENT else maybe(amounts),
        "other_amounts": several(st.builds(replace, amounts, role=words("ACRU", "STAM")), 1),
        "reference": references,
        "common_reference": maybe(references),
        "trade_references": several(references | st.just("529900T8BM49AURSDO55DEAL1"), 1),
        "trade_date": maybe(moments | st.just("VARI")),
        "isin": st.just("CH0038863350"),
        "description": maybe(narratives | st.just("/CH/3886335\nREGISTERED")),
        "quantity": st.builds(Quantity, numbers, words("UNIT", "FAMT", "AMOR", "DITU"))
        | st.builds(Quantity, numbers, st.just("FAMT"), numbers),
        "price": maybe(
            st.builds(Price, numbers, words("ACTU", "PREM"), st.just("USD"))
            | st.builds(Price, st.decimals(0, 200, places=4), words("PRCT", "YIEL", "DISC"))
        ),
        "account": references,
        "place_of_trade": maybe(words(Place(kind="EXCH", text="XSWX"), Place(kind="OTCO", text="A SYSTEM"))),
        "place_of_safekeeping": maybe(words(Place(kind="NCSD", bic="INSECHZZ"), Place(country="CH"))),
        "processing_narrative": maybe(
            narratives | st.just("W" * 350) | st.just("THE FIRST LINE IS EXACTLY THIS LONG\nAND ENDS")
        ),
        "transaction_type": words("TRAD", "SECL", IssuedCode("EXMP", "SALE")),
        "partial_settlement": maybe(words("PART", "NPAR", "PARQ")),
        "conditions": several(words("PHYS", "CLEN", IssuedCode("EXMP", "SLOW")), 2),
        "rtgs": maybe(words("YRTG", "NRTG")),
    }
    if type in CONFIRMATIONS:
        more = {"part": maybe(words("PAIN", "PARC")), "remaining_amount": maybe(amounts)}
        return st.builds(
            Confirmation, instruction_reference=references, effective_date=moments, **common, **more
        )
    links = st.builds(
        Link, reference=references, kind=words("PREV", "POOL"), position=maybe(words("AFTE", "WITH"))
    )
    return st.builds(
        Instruction, settlement_date=moments, hold=st.booleans(), links=several(links, 2), **common
    )


@pytest.mark.parametrize("type", TYPES)
@settings(max_examples=25)
@given(data=st.data(), version=words(11, 12))
def test_round_trips_are_exact(type, data, version):
    settlement = data.draw(settlements(type))
    mt, xml = write_settlement(settlement, "mt"), write_settlement(settlement, "sese", version=version)
    assert read_settlement(mt, type=type) == read_settlement(xml) == settlement
    assert convert(mt, "sese", type=type, version=version, strict=True).text == xml
    back = convert(xml, "mt", strict=True)
    assert (back.text, back.type) == (mt, type)


@pytest.fixture(scope="module")
def converted():
    """The pack's valid MT messages, which use every field, option and qualifier, each with its XML."""
    cases = [case for case in load_cases() if case.syntax == "mt" and case.expect.get("verdict") == "valid"]
    results = []
    for index, case in enumerate(case for case in cases if not case.profile and "overruled" not in case.id):
        try:
            results.append(
                (case, 11 + index % 2, convert(case.message, "sese", type=case.type, version=11 + index % 2))
            )
        except ConversionError as error:
            assert "would be invalid" not in str(error), case.id
    assert len(results) > 100
    return results


def facts(text):
    def plain(parts):
        return tuple((name, part) for name, part in parts.items() if name != "utc_offset")

    found = [field for field in read_message(text).fields if field.tag[:2] != "16"]
    return [(field.line, (field.tag[:2], plain(field.parts))) for field in found]


def test_every_field_is_carried_or_reported(converted):
    for case, _, there in converted:
        back = convert(there.text, "mt")
        reported = {loss.line for loss in there.losses}
        expected = Counter(fact for line, fact in facts(case.message) if line not in reported)
        # ISO 20022 has a status once, with the reasons of all its repeats.
        expected = Counter({fact: 1 if fact[0] == "25" else count for fact, count in expected.items()})
        missing = expected - Counter(fact for _, fact in facts(back.text))
        # A reason whose qualifier was reported as lost cannot be written again.
        lost_qualifier = any("/24B::" in loss.field for loss in there.losses)
        lost = [loss for loss in back.losses if not (lost_qualifier and "/PrtryRsn/" in loss.field)]
        assert (back.type, lost, missing) == (case.type, [], Counter()), case.id


def test_all_xml_from_mt_passes_the_published_schemas(shared, converted):
    for case, version, there in converted:
        assert schema_errors(shared, there.type, version, there.text) == [], case.id


def leaf_facts(text):
    for leaf in check_xml(text).body.walk():
        if not leaf.children:
            yield leaf, (leaf.name, leaf.text, leaf.attributes.get("Ccy"))


def says_nothing(leaf):
    """A false flag and the usual direction mean the same as no element."""
    if leaf.path in ("SttlmParams/HldInd/Ind", "SttlmTpAndAddtlParams/RcncltnInd"):
        return leaf.text == "false"
    return leaf.path.startswith("OthrAmts") and leaf.name == "CdtDbtInd"


@pytest.mark.parametrize(("type", "version"), EDITIONS)
def test_every_element_is_carried_or_reported(type, version):
    random, converted = Random(version), 0
    for _ in range(60):
        text = valid_document(type, version, random)
        try:
            there = convert(text, "mt")
        except ConversionError:
            continue
        converted += 1
        back = convert(there.text, "sese", type=there.type, version=version)
        # An amount and its direction are one value.
        reported = tuple(f"{loss.field}/" for loss in there.losses)
        reported += tuple(path.replace("/Amt/", "/CdtDbtInd/") for path in reported)
        expected = Counter(
            fact
            for leaf, fact in leaf_facts(text)
            if not f"{leaf.path}/".startswith(reported) and not says_nothing(leaf)
        )
        assert expected - Counter(fact for _, fact in leaf_facts(back.text)) == Counter()
    assert converted >= 20


@pytest.mark.parametrize(("type", "version"), EDITIONS)
def test_all_xml_from_xml_passes_the_published_schemas(shared, type, version):
    random = Random(version)
    for _ in range(20):
        text = convert(valid_document(type, 11, random), "sese", version=version).text
        assert schema_errors(shared, type, version, text) == []


def test_every_attribute_of_the_model_has_a_row():
    outside = {"function", "sender", "receiver", "created", "omitted", "role"}
    for group, models in {
        "message": (Instruction, Confirmation),
        **{g: (m,) for g, m in GROUPS.items()},
    }.items():
        mapped = {name for row in mapping()[group] for name in row.attributes}
        assert mapped == {field.name for model in models for field in fields(model)} - outside


def test_thirty_digits_are_not_rounded():
    value = Decimal("1234567890.1234567890123456789")
    case = next(case for case in load_cases() if case.id == "convert/540/minimal-to-sese")
    text = case.message.replace(":36B::SETT//UNIT/100,", f":36D::SETT//DITU/{str(value).replace('.', ',')}")
    assert read_settlement(convert(text, "sese").text).quantity.value == value
