from datetime import date, time
from decimal import Decimal

import pytest

from mt54x_ref import Field, Mt54xError, parse
from mt54x_ref.fin.field import plain_parts, write_value
from tests.texts import adding, bare, mt


@pytest.mark.parametrize(
    ("tag", "value", "parts"),
    [
        ("19A", ":SETT//NEUR10,50", {"currency": "EUR", "amount": Decimal("-10.50")}),
        ("19A", ":SETT//NOK10,", {"currency": "NOK", "amount": Decimal(10)}),
        ("36D", ":SETT//UNIT/0," + "1" * 28, {"code": "UNIT", "quantity": Decimal("0." + "1" * 28)}),
        ("90A", ":DEAL//YIEL/N0,5", {"code": "YIEL", "price": Decimal("-0.5")}),
        (
            "92B",
            ":EXCH//EUR/USD/1,1",
            {"first_currency": "EUR", "second_currency": "USD", "rate": Decimal("1.1")},
        ),
        ("98A", ":TRAD//20240229", {"date": date(2024, 2, 29)}),
        (
            "98E",
            ":TRAD//20260305101945,123/N0530",
            {"date": date(2026, 3, 5), "time": time(10, 19, 45, 123000), "utc_offset": "-05:30"},
        ),
        ("99A", ":DAAC//N007", {"count": -7}),
        ("22F", ":SETR//TRAD", {"code": "TRAD"}),
        ("95R", ":DEAG/DTCYID/A/B", {"scheme": "DTCYID", "identifier": "A/B"}),
        ("95Q", ":BUYR//A\nB", {"lines": ("A", "B")}),
        ("23G", "NEWM/DUPL", {"function": "NEWM", "subfunction": "DUPL"}),
        ("35B", "ISIN CH0038863350\nNESTLE", {"isin": "CH0038863350", "description": ("NESTLE",)}),
        ("35B", "/US/037833100", {"description": ("/US/037833100",)}),
    ],
)
def test_typed_parts_are_read_and_written(tag, value, parts):
    qualifier = {"qualifier": value[1:5]} if value[0] == ":" else {}
    assert Field(tag, value).parts == qualifier | parts
    assert write_value(tag, plain_parts(tag, value)) == value


@pytest.mark.parametrize(
    ("tag", "value"), [("98A", ":TRAD//20260229"), ("19A", ":SETT//EUR1.5"), ("32A", "X")]
)
def test_a_malformed_field_has_no_parts(tag, value):
    assert Field(tag, value).parts is None


def test_the_parts_of_a_field_are_the_callers_own():
    field = parse(":98A::SETT//20260309").fields[0]
    field.parts["qualifier"] = "TRAD"
    assert field.parts["qualifier"] == "SETT"


def test_each_field_has_one_owner_a_line_and_a_path():
    message = parse(adding(mt(), ":16S:TRADDET", "SECOND LINE"))
    assert [sequence.name for sequence in message.root.sequences] == ["GENL", "TRADDET", "FIAC", "SETDET"]
    assert [field.tag for field in message.root.sequences[-1].fields] == ["22F"]
    place = message.find("SETPRTY/95a::PSET")
    assert (place.line, place.path) == (22, "SETDET/SETPRTY[2]/95P::PSET")
    assert message.find_all("SETPRTY[DEAG]/97a") == []
    with pytest.raises(Mt54xError, match="does not name a field"):
        message.find("95P")


def test_blocks():
    ack = "{1:F21EXMPGB2LAXXX0001000001}{4:{177:2603051200}{451:0}}"
    message = parse(ack + mt().replace("{4:", "{3:{108:A}}{4:").replace("-}", "-}{5:{TNG:}}{S:{COP:P}}"))
    assert (message.type, message.acknowledgement) == ("541", ack)
    headers = {"1": "F01EXMPGB2LAXXX0000000000", "2": "I541CUSTCHZZXXXXN", "3": "{108:A}"}
    assert message.blocks == headers | {"5": "{TNG:}", "S": "{COP:P}"}
    assert (parse(bare(mt())).type, parse(bare(mt())).blocks) == (None, {})


def test_a_sequence_that_is_never_closed_does_not_swallow_the_next():
    sequences = parse(mt().replace(":16S:GENL\r\n", "")).root.sequences
    assert [(each.name, bool(each.closer)) for each in sequences[:2]] == [("GENL", False), ("TRADDET", True)]


def test_nesting_stops_at_its_limit():
    message = parse("".join(f":16R:S{n}\n" for n in range(5000)))
    assert len(list(message.root.walk())) == 1 + 20 and len(message.fields) == 5000


@pytest.mark.parametrize("type", ["540", "545", "548"])
def test_an_output_header_names_the_type(type):
    header = f"O{type}1019260305CUSTCHZZAXXX00010000012603051020N"
    message = parse(mt().replace("I541CUSTCHZZXXXXN", header))
    assert (message.type, message.blocks["2"]) == (type, header)


@pytest.mark.parametrize(
    ("selector", "values"),
    [
        ("FIAC/97a::SAFE", [":SAFE//123456789"]),
        ("SETPRTY/97a::SAFE", [":SAFE//1", ":SAFE//2"]),
        ("SETPRTY[SELL]/97a::SAFE", [":SAFE//2"]),
        ("SETPRTY[PSET]/97a::SAFE", []),
        ("SETPRTY/97B::SAFE", []),
        ("SETPRTY/97a::CASH", []),
        ("SETDET/97a::SAFE", []),
        ("FIAC[SELL]/97a::SAFE", []),
    ],
)
def test_each_part_of_a_selector_narrows_it(selector, values):
    seller = (":97A::SAFE//1", ":16S:SETPRTY", ":16R:SETPRTY", ":95P::SELL//CLNTGB2L", ":97A::SAFE//2")
    message = parse(adding(mt(), ":16S:SETPRTY", *seller))
    assert [field.value for field in message.find_all(selector)] == values
