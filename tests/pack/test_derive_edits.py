import pytest

from mt54x_ref.pack.derive import edits, mt_text, placeholders
from mt54x_ref.pack.derive.outline import RecipeError

AGENT = ":16R:SETPRTY\n:95P::DEAG//AGNTCHZZ\n:97A::SAFE//1\n:16S:SETPRTY\n"
PLACE = ":16R:SETPRTY\n:95Q::PSET//ONE\nTWO\n:16S:SETPRTY\n"
AMOUNT = ":16R:AMT\n:19A::SETT//CHF1,\n:16S:AMT\n"
XML = '<Doc>\n  <a:Pty><Id>1</Id></a:Pty>\n  <Pty Ccy="X"><Id>2</Id><Empty/></Pty>\n</Doc>'


def message(*blocks):
    return "{4:\n:16R:SETDET\n:22F::SETR//TRAD\n" + "".join(blocks) + ":16S:SETDET\n-}"


MT = message(AGENT, PLACE, AMOUNT)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ("set :95C::PSET//CH", MT.replace("95Q::PSET//ONE\nTWO", "95C::PSET//CH")),
        ("put SETPRTY[DEAG] :97A::SAFE//2", MT.replace("SAFE//1", "SAFE//2")),
        ("put SETPRTY[PSET] :97A::SAFE//2", MT.replace("TWO\n", "TWO\n:97A::SAFE//2\n")),
        (
            "put SETPRTY[SELL] :95C::SELL//CH",
            message(AGENT, PLACE, ":16R:SETPRTY\n:95C::SELL//CH\n:16S:SETPRTY\n", AMOUNT),
        ),
        ("add SETDET :22F::BENE//NBEN", MT.replace("TRAD\n", "TRAD\n:22F::BENE//NBEN\n")),
        ("add AMT :17B::ACRU//Y", MT.replace(":19A", ":17B::ACRU//Y\n:19A")),
        ("remove SETPRTY[2]", message(AGENT, AMOUNT)),
        ("remove 97a::BCAW|97a::SAFE", MT.replace(":97A::SAFE//1\n", "")),
        ("drop SETPRTY", message(AMOUNT)),
        ("drop CSHPRTY", MT),
        ("repeat AMT", message(AGENT, PLACE, AMOUNT, AMOUNT)),
        ("move AMT before SETPRTY[PSET]", message(AGENT, AMOUNT, PLACE)),
        ("sub \nTWO =>", MT.replace("\nTWO", "")),
        ("cut :22F::SE", "{4:\n:16R:SETDET\n:22F::SE"),
        ("unwrap", MT[4:-3]),
    ],
)
def test_an_mt_edit_changes_what_it_names_and_nothing_else(edit, expected):
    assert edits.apply(MT, [edit]) == expected


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        ("set Pty[2]/Id 3", XML.replace(">2<", ">3<")),
        ("add Doc/Pty[1] <Nm/>", XML.replace("1</Id>", "1</Id><Nm/>")),
        ("replace Empty <Full>1</Full>", XML.replace("<Empty/>", "<Full>1</Full>")),
        ("remove Pty[1]", XML.replace("\n  <a:Pty><Id>1</Id></a:Pty>", "")),
        ("move Empty before Pty[2]/Id", XML.replace("<Id>2</Id><Empty/>", "<Empty/><Id>2</Id>")),
    ],
)
def test_an_xml_edit_changes_what_it_names_and_nothing_else(edit, expected):
    assert edits.apply(XML, [edit]) == expected


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        ("remove LINK", "found 0 times"),
        ("remove SETPRTY", "found 2 times"),
        ("remove SETDET/97A", "found 0 times"),
        ("sub SETPRTY => PARTY", "found 4 times"),
        ("set :22F::SETR//TRAD", "changes nothing"),
        ("add AMT :20C::PROC//1", "no place for 20"),
        ("add +LINK :20C::PREV//1", "no GENL"),
        ("remove amt", "not a selector"),
        ("delete AMT", "starts with one of"),
    ],
)
def test_an_edit_that_does_not_apply_is_refused(edit, complaint):
    with pytest.raises(RecipeError, match=complaint):
        edits.apply(MT, [edit])


def test_fields_and_tree_keep_continuation_lines_and_leave_out_the_envelope():
    text = message(PLACE)
    assert mt_text.fields(text)[3:] == [["95Q", ":PSET//ONE\nTWO"], ["16S", "SETPRTY"], ["16S", "SETDET"]]
    party = {"sequence": "SETPRTY", "children": [{"tag": "95Q", "value": ":PSET//ONE\nTWO"}]}
    assert mt_text.tree(mt_text.outline(text)) == [
        {"sequence": "SETDET", "children": [{"tag": "22F", "value": ":SETR//TRAD"}, party]}
    ]


@pytest.mark.parametrize(
    ("form", "expected"),
    [("541", "{2:I541} DEAG BUYR SETT APMT 999"), ("546", "{2:I546} REAG SELL ESTT FREE 999")],
)
def test_placeholders_mirror_by_direction_and_kind(form, expected):
    text = "{2:I{type}} {agent} {own_client} {settled} {payment} {9*3}"
    assert placeholders.fill(text, placeholders.of_type(form)) == expected
