"""Comparisons, lower limits, BICs of 11 characters and the header, in the profile language."""

import re
from pathlib import Path

import pytest

from mt54x_ref import ProfileError, load_profile, template, validate
from mt54x_ref.browser.builder import form_json
from mt54x_ref.markets import rule_sentences
from mt54x_ref.markets.comparisons import RELATIONS
from mt54x_ref.markets.file_format import read_profile_file
from mt54x_ref.markets.loader import resolve
from mt54x_ref.site.message_table import message_table
from mt54x_ref.site.pages.what_to_send import what_to_send
from mt54x_ref.site.snapshots import read_snapshot, snapshot_text
from mt54x_ref.site.table_exports import tables_json
from tests.cli.running import run
from tests.texts import bare

SAMPLES = Path(__file__).parents[1] / "promises/samples"
SAMPLE = load_profile(SAMPLES / "profile-1-comparisons.toml")
HEAD = 'format = 1\nid = "own"\nsection = "1"\nguide = { publisher = "P", title = "T", edition = "1" }\n'
NOTE = "profile.not-checked"


def own(rule, syntax="mt"):
    text = f'{HEAD}syntaxes = ["{syntax}"]\n[[rule]]\nid = "one"\ntitle = "One"\n{rule}\n'
    return resolve(read_profile_file("own.toml", text))


ANY = 'field = "REPO"\nstatus = "O"'
MT, XML = template(own(ANY), 541), template(own(ANY, "sese"), 541)


def changed(text, old, new):
    result, count = re.subn(old, new, text, count=1, flags=re.DOTALL)
    assert count
    return result


def outcome(text, profile, **options):
    result = validate(text, profile=profile, **options)
    assert result.verdict in ("valid", "rejected"), result.findings
    return [finding.rule for finding in result.findings if finding.layer == "market"]


def with_header(receiver):
    sender = "<FIId><FinInstnId><BICFI>OWNRGB2LXXX</BICFI></FinInstnId></FIId>"
    header = (
        f'<AppHdr xmlns="urn:iso:std:iso:20022:tech:xsd:head.001.001.02"><Fr>{sender}</Fr><To>{receiver}</To>'
        "<BizMsgIdr>1</BizMsgIdr><MsgDefIdr>sese.023.001.11</MsgDefIdr><CreDt>2026-10-05T10:00:00Z</CreDt></AppHdr>"
    )
    return header + XML[XML.index("<Document") :]


@pytest.mark.parametrize(
    ("first", "second", "differ"),
    [
        (":95P::SELL//AGNTGB2L", ":95P::DEAG//AGNTGB2LXXX", False),
        (":95P::SELL//AGNTGB2L001", ":95P::DEAG//AGNTGB2LXXX", True),
        (":95R::SELL/DTCYID/00123", ":95R::DEAG/DTCYID/00123", False),
        (":95R::SELL/ECLR/12345", ":95R::DEAG/CEDE/12345", True),
        (":19A::DEAL//USD05,00", ":19A::SETT//USD5,", False),
        (":19A::DEAL//USD50,", ":19A::SETT//USD5,", True),
        (":98A::TRAD//20261005", ":98C::SETT//20261005101010", False),
        ("5.00", "5", False),
        ("00123", "123", True),
    ],
)
def test_two_spellings_of_a_value_do_not_differ(first, second, differ):
    assert RELATIONS["differs_from"].holds(first, second) is differ


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (":95P::DEAG//BANKGB2L", ":95P::SELL//BANKGB2LXXX", True),
        (":95P::SELL//BANKGB2L", "BANKGB2LXXX", True),
        (":95P::DEAG//BANKGB2L", ":95P::SELL//BANKGB2L123", False),
        (":97A::SAFE//BANKGB2L", ":97A::SAFE//BANKGB2LXXX", False),
    ],
)
def test_a_bic_without_its_branch_is_the_same_bic(first, second, same):
    assert RELATIONS["same_as"].holds(first, second) == same


def test_a_field_is_compared_with_each_other_one_and_never_with_itself():
    profile = own('field = "SETPRTY/95a::DEAG"\ndiffers_from = "SETPRTY/95a"')
    assert outcome(MT, profile) == []
    [finding] = validate(changed(MT, "AGNTGB2LXXX", "INSECHZZ"), profile=profile).findings
    assert re.fullmatch(
        "One: .?:95P::DEAG//INSECHZZ.? must differ from .?:95P::PSET//INSECHZZXXX.?.", finding.message
    )


def test_elements_are_the_same_by_what_is_below_them():
    profile = own('field = "{parties}/Pty1/Id"\nsame_as = "{parties}/Dpstry/Id"', "sese")
    assert outcome(XML, profile) == ["own.one"]
    assert outcome(changed(XML, "AGNTGB2LXXX", "INSECHZZXXX"), profile) == []
    assert outcome(template(profile, 541), profile) == []


def test_elements_differ_by_what_is_below_them():
    profile = own('field = "{parties}/Pty1/Id"\ndiffers_from = "{parties}/Dpstry/Id"', "sese")
    assert outcome(XML, profile) == []
    assert outcome(changed(XML, "AGNTGB2LXXX", "INSECHZZ"), profile) == ["own.one"]


@pytest.mark.parametrize(
    ("quantity", "passes"), [("0,5", True), ("0,49", False), ("0,", False), ("7,", True)]
)
def test_the_lower_limit_itself_passes(quantity, passes):
    found = outcome(
        changed(MT, "UNIT/100,", f"UNIT/{quantity}"), own('field = "FIAC/36B::SETT"\nat_least = 0.5')
    )
    assert found == ([] if passes else ["own.one"])


def test_a_number_in_xml_may_start_with_its_point():
    profile = own('field = "QtyAndAcctDtls/SttlmQty/Qty/Unit"\nat_least = 1', "sese")
    [finding] = validate(changed(XML, ">100<", ">.5<"), profile=profile).findings
    assert finding.message == "One: 0.5 is below the lower limit of 1."


@pytest.mark.parametrize(
    ("bic", "found"), [("AGNTGB2L", ["own.one"]), ("AGNTGB2LXXX", []), ("AGNTGB2L80A", [])]
)
def test_a_bic_of_11_characters(bic, found):
    in_mt = own('field = "SETPRTY/95a::DEAG"\nallow = [":95P::DEAG//<BIC11>"]')
    in_xml = own('field = "{parties}/Pty1/Id/AnyBIC"\nallow = ["<BIC11>"]', "sese")
    assert outcome(changed(MT, "AGNTGB2LXXX", bic), in_mt) == found
    assert outcome(changed(XML, "AGNTGB2LXXX", bic), in_xml) == found


@pytest.mark.parametrize(
    ("trade", "settlement", "met"),
    [
        ("A::TRAD//20261005", "A::SETT//20261006", "before not_after"),
        ("A::TRAD//20261005", "A::SETT//20261005", "not_after not_before"),
        ("A::TRAD//20261006", "A::SETT//20261005", "after not_before"),
        ("C::TRAD//20261005235959", "A::SETT//20261005", "not_after not_before"),
        ("C::TRAD//20261005090000", "C::SETT//20261005100000", "before not_after"),
        ("E::TRAD//20261005100000,5", "C::SETT//20261005100000", "after not_before"),
        ("E::TRAD//20261005100000/N05", "C::SETT//20261006010000", "before not_after"),
        ("E::TRAD//20261005100000/N05", "C::SETT//20261005120000", None),
        ("B::TRAD//VARI", "A::SETT//20261005", None),
    ],
)
def test_the_order_of_two_dates(trade, settlement, met):
    text = changed(changed(MT, "A::TRAD//20261005", trade), "A::SETT//20261007", settlement)
    for key in ("before", "not_after", "after", "not_before"):
        found = outcome(text, own(f'field = "TRADDET/98a::TRAD"\n{key} = "TRADDET/98a::SETT"'))
        assert found == ([NOTE] if met is None else [] if key in met.split() else ["own.one"]), key


@pytest.mark.parametrize(
    ("trade", "settlement", "found"),
    [
        ("<Dt><Dt>2026-10-05</Dt></Dt>", "<Dt><Dt>2026-10-06</Dt></Dt>", []),
        ("<Dt><DtTm>2026-10-05T01:00:00</DtTm></Dt>", "<Dt><Dt>2026-10-05</Dt></Dt>", ["own.one"]),
        ("<Dt><DtTm>2026-10-05T10:00:00+02:00</DtTm></Dt>", "<Dt><DtTm>2026-10-05T09:00:00Z</DtTm></Dt>", []),
        (
            "<Dt><DtTm>2026-10-05T10:00:00-02:00</DtTm></Dt>",
            "<Dt><DtTm>2026-10-05T11:00:00Z</DtTm></Dt>",
            ["own.one"],
        ),
        ("<DtCd><Cd>VARI</Cd></DtCd>", "<Dt><Dt>2026-10-06</Dt></Dt>", [NOTE]),
    ],
)
def test_the_order_of_two_dates_in_xml(trade, settlement, found):
    text = changed(XML, "<TradDt>.*</SttlmDt>", f"<TradDt>{trade}</TradDt><SttlmDt>{settlement}</SttlmDt>")
    assert outcome(text, own('field = "TradDtls/TradDt"\nbefore = "TradDtls/SttlmDt"', "sese")) == found


RECEIVER = 'field = "header/receiver"\nrequire = true\nallow = ["CUSTCHZZ"]'
OUTPUT = "{1:F01%sAXXX0000000000}{2:O5411015261216%sAXXX00010000012612161015N}{4:"


def test_the_receiver_of_an_input_and_of_an_output_message():
    profile = own(RECEIVER)
    assert outcome(MT, profile) == []
    wrong = changed(MT, "CUSTCHZZXXXX", "CUSTCHZZX80A")
    [finding] = validate(wrong, profile=profile).findings
    assert (finding.rule, wrong[finding.column - 1 :][: finding.length]) == ("own.one", "CUSTCHZZX80A")
    assert outcome(changed(MT, ".*?{4:", OUTPUT % ("CUSTCHZZ", "OWNRGB2L")), profile) == []
    assert outcome(changed(MT, ".*?{4:", OUTPUT % ("OWNRGB2L", "CUSTCHZZ")), profile) == ["own.one"]


def test_the_receiver_in_the_business_application_header():
    profile, by_bic = own(RECEIVER, "sese"), "<FIId><FinInstnId><BICFI>%s</BICFI></FinInstnId></FIId>"
    assert outcome(with_header(by_bic % "CUSTCHZZXXX"), profile) == []
    assert outcome(with_header(by_bic % "BANKGB2L"), profile) == ["own.one"]
    assert outcome(with_header("<OrgId><Nm>Custodian</Nm></OrgId>"), profile) == ["own.one"]


@pytest.mark.parametrize(("text", "syntax"), [(bare(MT), "mt"), (XML, "sese")], ids=["mt", "sese"])
def test_without_a_header_the_rule_is_named_as_not_checked(text, syntax):
    result = validate(text, type=541, profile=own(RECEIVER, syntax))
    [note] = result.findings
    assert (result.verdict, note.rule) == ("valid", NOTE)
    assert "own.one was not checked, since the message has no header" in note.message


def test_the_verdicts_line_does_not_pass_over_an_unchecked_rule(tmp_path):
    (tmp_path / "a.fin").write_text(bare(template(SAMPLE, 541)), newline="")
    said = run("validate", "--profile", SAMPLES / "profile-1-comparisons.toml", tmp_path / "a.fin").stdout
    assert "valid (passes sample-bank/comparisons, 1 check not made" in said


def test_the_receiver_as_a_condition():
    when = 'when = [{ field = "header/receiver", is = ["CUSTCHZZ"] }]\nfield = "FIAC/97a::SAFE"\n'
    broken, met = (own(f'{when}allow = [":97A::SAFE//<{size}!n>"]') for size in (5, 8))
    assert outcome(MT, broken) == ["own.one"]
    assert outcome(changed(MT, "CUSTCHZZ", "BANKGB2L"), broken) == []
    assert outcome(bare(MT), broken, type=541) == [NOTE]
    assert outcome(bare(MT), met, type=541) == []


def test_a_field_can_be_compared_with_the_header():
    profile = own('field = "SETPRTY/95a::DEAG"\ndiffers_from = "header/receiver"')
    assert outcome(MT, profile) == []
    assert outcome(changed(MT, "AGNTGB2LXXX", "CUSTCHZZ"), profile) == ["own.one"]
    assert outcome(bare(MT), profile, type=541) == [NOTE]


DATE, QUANTITY = 'field = "TRADDET/98a::TRAD"\n', 'field = "FIAC/36B::SETT"\n'


@pytest.mark.parametrize(
    ("rule", "syntax", "cause"),
    [
        (DATE + "at_least = 5", "mt", "holds no number"),
        ('field = "TxId"\nat_least = 5', "sese", "holds no number"),
        (QUANTITY + "at_least = 0", "mt", "above 0"),
        (QUANTITY + "at_least = nan", "mt", "above 0"),
        (QUANTITY + "at_most = 4\nat_least = 5", "mt", "no number meets both"),
        (DATE + 'before = "FIAC/36B::SETT"', "mt", "FIAC/36B::SETT holds no date"),
        (QUANTITY + 'before = "TRADDET/98a::TRAD"', "mt", "FIAC/36B::SETT holds no date"),
        ('field = "TradDtls/TradDt"\nbefore = "TxId"', "sese", "TxId holds no date"),
        ('field = "TradDtls/TradDt"\nbefore = "TradDtls"', "sese", "TradDtls holds no date"),
        (DATE + 'differs_from = "TRADDET/98a::TRAD"', "mt", "own field"),
        (DATE + 'differs_from = "REPO"', "mt", "is a sequence"),
        (DATE + 'before = "TRADDET/98a::SETT"\nafter = "TRADDET/98a::SETT"', "mt", "no message meets both"),
        ('require = true\nfield = "header/reciever"', "mt", "header/sender or header/receiver"),
        ('field = "header/receiver"\nallow = ["CUSTCHZZXXXX"]', "mt", "no BIC"),
        ('field = "header/receiver"\nforbid = true', "mt", "always has"),
        (ANY + '\n[[mark]]\nsays = "a"\nany = [{ field = "header/receiver" }]', "mt", "custodian_bics"),
    ],
)
def test_nonsense_is_refused_at_its_line(rule, syntax, cause):
    with pytest.raises(ProfileError, match=f"^own.toml:{9 + rule.count(chr(10))}: .*{re.escape(cause)}"):
        own(rule, syntax)


def test_a_template_is_mended_to_meet_each_kind_of_rule():
    text = template(SAMPLE, 541)
    assert validate(text, profile=SAMPLE).findings == ()
    wanted = (":95P::PSET//INSECHZZXXX", "UNIT/1000,5", "TRAD//20261002", "SELL//BANKGB2LXXX", "I541SAMPCHZZ")
    assert [each for each in wanted if each not in text] == []
    xml = template(SAMPLE, 541, syntax="sese")
    assert "2026-10-06" in xml and outcome(xml, SAMPLE) == [NOTE]


@pytest.mark.parametrize(
    ("id", "words"),
    [
        ("client", "must differ from the delivering agent (DEAG)"),
        ("place", "must be a BIC of 11 characters"),
        ("size", "must be at least 1,000.5 and at most 5,000"),
        ("trade-date", "must be before the intended settlement date (SETT)"),
        ("settlement-date", "must be after the trade date (TradDtls/TradDt)"),
        ("receiver", "The header's receiver must be SAMPCHZZ"),
        ("account", "if the header's receiver is SAMPCHZZ"),
    ],
)
def test_each_kind_of_rule_has_a_sentence(id, words):
    [rule] = (rule for rule in SAMPLE.rules if rule.id.endswith(f".{id}"))
    assert words in rule_sentences.sentence(rule, "541")
    assert rule_sentences.allowed_content(rule)


def test_the_header_has_a_row_in_the_tables_and_a_limit_in_the_builder():
    assert "Receiver in the header" in str(what_to_send(SAMPLE, message_table(SAMPLE, "541", "mt")))
    assert message_table(SAMPLE, "541", "mt").to_send[0].status == "Mandatory"
    assert tables_json(SAMPLE).count("Receiver in the header") == 8
    entries = form_json(SAMPLE, "541", "mt")["entries"]
    [receiver] = (each for entry in entries for each in entry["inputs"] if each["name"] == "receiver")
    assert (receiver["default"], list(receiver["choices"])) == ("SAMPCHZZXXX", ["SAMPCHZZXXX"])
    assert any("at least 1,000.5" in words for entry in entries for words in entry["rules"])


def test_a_snapshot_keeps_the_limits_and_comparisons():
    kept = read_snapshot(snapshot_text("9.0.0", [SAMPLE])).profiles[SAMPLE.id].rules
    assert [(rule.at_least, rule.twins) for rule in kept] == [(r.at_least, r.twins) for r in SAMPLE.rules]


def test_the_digest_follows_the_keys_only_where_they_are_used():
    assert load_profile(SAMPLES / "profile-1-evidence.toml").digest == "7d05b3287e3c3769"
    rules = [QUANTITY + f"at_least = {n}" for n in (1, 2)]
    rules += [DATE + f'{key} = "TRADDET/98a::SETT"' for key in RELATIONS]
    assert len({own(rule).digest for rule in rules}) == len(rules)
