"""The pack's pairs hold every row of the mapping in place.

A round trip cannot see a mistake that both directions share. So each row is spoilt in memory here, and a pair
from fixtures/recipes/convert must then fail. A new row needs a new pair.
"""

from dataclasses import replace

import pytest

from mt54x_ref import ConversionError, convert
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.pack.meaning import message_meaning
from mt54x_ref.settlement import mapping
from mt54x_ref.settlement.messages import read_settlement
from mt54x_ref.settlement.mt_readings import Readings
from tests.sese.documents import schema_errors

pytestmark = pytest.mark.slow

TABLE = mapping.mapping()
ROWS = [(group, row) for group, rows in TABLE.items() for row in rows]


def xml_of(case):
    return case.message if case.syntax == "xml" else case.expect["convert"]["message"]


def version_of(case):
    return next((version for version in (9, 12) if f".001.{version:02}" in xml_of(case)), 11)


def turned_round(case):
    """The pack cannot ask for a version other than 11, so it has those pairs from ISO 20022 to MT only."""
    return replace(
        case,
        id=f"{case.id}, turned round",
        type=case.id.split("/")[1][-3:],
        message=case.expect["convert"]["message"],
        expect={"convert": {"to": "sese", "message": case.message}},
    )


CASES = [case for case in load_cases() if case.id.startswith("convert/")]
PAIRS = [case for case in CASES if "message" in case.expect["convert"]]
PAIRS += [turned_round(case) for case in PAIRS if version_of(case) != 11]


def converted(case):
    type = case.type if case.syntax == "mt" else None
    return convert(case.message, case.expect["convert"]["to"], type=type, version=version_of(case))


def facts(text):
    """All of them: the pack leaves a confirmation's own reference free, and here it counts."""
    return message_meaning(text, free=())[1]


def fails(case):
    try:
        return facts(converted(case).text) != facts(case.expect["convert"]["message"])
    except (
        ConversionError,
        ArithmeticError,
        AssertionError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ):
        return True  # The converter trusts its table, so a spoilt one may stop it.


def forget_rows():
    mapping.rows_of.cache_clear()
    mapping._rows_and_getter.cache_clear()
    shared_judge()._memories.pop(Readings, None)


@pytest.fixture
def noticed(monkeypatch):
    """The directions in which a pair fails once rows are replaced. Only pairs with the path are tried."""

    def directions(group, changes, path):
        rows = tuple(next((new for old, new in changes if old is row), row) for row in TABLE[group])
        monkeypatch.setattr(mapping, "mapping", lambda: TABLE | {group: rows})
        forget_rows()
        near = [case for case in PAIRS if all(step in xml_of(case) for step in path.split("/"))]
        return {to for to in ("mt", "sese") if any(fails(c) for c in near if c.expect["convert"]["to"] == to)}

    yield directions
    forget_rows()


def label(value):
    return value.mt if isinstance(value, mapping.Row) else value


def test_the_pairs_convert_as_stated_and_lose_only_what_has_no_element():
    for case in PAIRS:
        result = converted(case)
        assert facts(result.text) == facts(case.expect["convert"]["message"]), case.id
        lost = ["GENL/98A::PREP"] if ":98A::PREP" in case.message else []
        assert [loss.field for loss in result.losses] == lost, case.id


def test_the_other_cases_are_refused():
    for case in CASES:
        if case.expect["convert"].get("refused"):
            with pytest.raises(ConversionError):
                convert(case.message, case.expect["convert"]["to"])


def test_the_xml_of_each_pair_passes_the_published_schema(shared):
    for case in PAIRS:
        if case.syntax == "xml" and "<AppHdr" not in case.message and version_of(case) != 9:  # No XSD.
            assert schema_errors(shared, case.type, version_of(case), case.message) == [], case.id


@pytest.mark.parametrize(
    ("group", "row", "path"), [(group, row, path) for group, row in ROWS for path in row.paths], ids=label
)
def test_each_element_of_each_row_has_a_pair(noticed, group, row, path):
    others = " ".join(other for other in row.paths if other != path)
    assert noticed(group, [(row, replace(row, xml=others))], path) == {"mt", "sese"}


@pytest.mark.parametrize("row", [row for _, row in ROWS if not row.paths], ids=label)
def test_each_row_without_an_element_has_a_pair(row):
    assert any(getattr(read_settlement(case.message), row.model) for case in PAIRS)


def neighbour(group, row):
    """The next row of the same shape, which is the easiest to mistake for it, or else the next row."""
    at = TABLE[group].index(row)
    others = [each for each in TABLE[group][at + 1 :] + TABLE[group][:at] if each.xml not in ("", row.xml)]
    return next((other for other in others if other.shape == row.shape), others[0])


@pytest.mark.parametrize(("group", "row"), [(group, row) for group, row in ROWS if row.paths], ids=label)
def test_a_row_cannot_trade_elements_with_its_neighbour(noticed, group, row):
    other = neighbour(group, row)
    swap = [(row, replace(row, xml=other.xml)), (other, replace(other, xml=row.xml))]
    # One direction is enough: two rows that share a field read alike on the way to MT.
    assert noticed(group, swap, row.paths[0])


@pytest.mark.parametrize(
    ("group", "row", "code"), [(group, row, code) for group, row in ROWS for code in row.codes], ids=label
)
def test_each_translated_code_has_a_pair(noticed, group, row, code):
    spoilt = replace(row, codes=row.codes | {code: "XXXX"})
    assert noticed(group, [(row, spoilt)], f"{row.paths[0]}/{row.codes[code]}") == {"mt", "sese"}


@pytest.mark.parametrize(
    ("group", "row"), [(group, row) for group, row in ROWS if len(row.codes) > 1], ids=label
)
def test_a_row_cannot_have_its_codes_the_wrong_way_round(noticed, group, row):
    inverted = dict(zip(row.codes, reversed(row.codes.values()), strict=True))
    assert noticed(group, [(row, replace(row, codes=inverted))], row.paths[0]) == {"mt", "sese"}
