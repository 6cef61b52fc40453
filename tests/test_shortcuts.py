"""Each shortcut of the validator gives what the plain way gives."""

import random
import re
from itertools import product

import pytest

from mt54x_ref import profiles, template, validate
from mt54x_ref.fin.envelope import cut
from mt54x_ref.inputs.window import Window
from mt54x_ref.markets.patterns import Pattern, matcher
from mt54x_ref.markets.stencils import covers, stencil_of
from mt54x_ref.standard.envelope import cut_usual
from mt54x_ref.standard.shapes import Shapes, faults_of

STEMS = [
    *(
        f":19A::SETT//{currency}"
        for currency in ("EUR", "JPY", "KWD", "XAU", "NOK", "NEUR", "NNOK", "ZZZ", "eur")
    ),
    *(
        ":20C::SEME//",
        ":20C::SEME/",
        ":20C::seme//",
        ":36B::SETT//UNIT/",
        ":36B::SETT//UNIT",
        ":36B:SETT//UNIT/",
    ),
    *(":90A::DEAL//PRCT/", ":90A::DEAL//PRCT/N", ":90B::DEAL//ACTU/USD", ":90B::DEAL//ACTU/ZZZ"),
    *(":98C::PREP//20260305", ":98C::PREP//20260230", ":98C::PREP//2026030"),
]
ENDS = [
    *("", "1", "1,", ",1", "0,", "1,2", "1,23", "1,234", "1,2345", "1,2,", "1.2", "1,\n", "1, ", "\u0661,"),
    *(
        "1" * 14 + ",",
        "1" * 15 + ",",
        "A" * 16,
        "A" * 17,
        "A/B",
        "/A",
        "A/",
        "A//B",
        " ",
        "A B",
        "A_B",
        "A\nB",
    ),
    *("000000", "235959", "240000", "236000", "235960", "23595", "2359590"),
]


def test_a_stem_passes_no_field_that_a_check_objects_to():
    shapes = Shapes()
    faulty = {stem + end: shapes[stem + end].faulty for stem, end in product(STEMS, ENDS)}
    assert faulty == {text: bool(faults_of(text)) for text in faulty}
    assert not faulty[":19A::SETT//KWD1,234"]
    assert faulty[":19A::SETT//EUR1,234"]


def test_fields_are_cut_before_each_tag_that_starts_a_line():
    dice = random.Random(1)
    lines = [":20C::SEME//A", ":20:B", ":20c:C", ":2C:D", ":20CC:E", "F", "", ":", " :20C:G", "-"]
    for _ in range(2_000):
        body = "\n".join([":16R:GENL", *dice.choices(lines, k=dice.randrange(8))])
        assert cut(f"{{4:\n{body}\n-}}")[1] == re.split(r"\n(?=:[0-9]{2}[A-Za-z]?:)", body)


@pytest.mark.slow
@pytest.mark.parametrize("line_end", ["\r\n", "\n"])
def test_the_quick_cut_of_a_usual_message_changes_no_result(line_end, monkeypatch):
    message = template("smpg", 541).replace("\r\n", line_end)
    message = re.sub("(:35B:ISIN .{12})", rf"\1{line_end}NAME", message).rstrip() + "{5:{CHK:0123456789AB}}"
    inserts = [
        "\r",
        "\n",
        "\r\n",
        f"{line_end}:",
        f"{line_end}-}}",
        "\n-}",
        "\n:20C::PREV//A",
        "\nA",
        "}",
        "{",
    ]
    texts = [
        message[:at] + insert + message[at:] for at in range(0, len(message) + 1, 3) for insert in inserts
    ]
    ends = [found.start() for found in re.finditer(line_end, message)]
    texts += [message[:at] + other + message[at + len(line_end) :] for at in ends for other in inserts[:3]]
    assert sum(map(bool, map(cut_usual, texts))) > len(texts) / 2
    quick = [validate(text, profile="smpg") for text in texts]
    monkeypatch.setattr("mt54x_ref.standard.checker.cut_usual", lambda _: None)
    assert quick == [validate(text, profile="smpg") for text in texts]


@pytest.mark.parametrize("line_ends", [["\n"], ["\r\n"], ["\r\n", "\n", "\r"]])
def test_several_places_at_once_are_those_of_each_alone(line_ends):
    dice = random.Random(2)
    for _ in range(200):
        text = "".join(dice.choices(["{", "ab", *line_ends], k=30)) + "{"
        offsets = [found.start() for found in re.finditer("{", text)]
        together, alone = Window([text]), Window([text])
        together.fill()
        alone.fill()
        assert together.places(offsets) == [alone.place(offset) for offset in offsets]
        assert together.place(len(text)) == alone.place(len(text))


@pytest.mark.parametrize(
    ("pattern", "field", "covered"),
    [
        (":95P::PSET//<BIC>", ":95P::PSET//DTCYUS33", True),
        (":95P::PSET//DTCYUS33", ":95P::PSET//DTCYUS33", False),
        (":95P::<PSET|DEAG>//<*>", ":95P::DEAG//DTCYUS33", True),
        (":95P::PSET//<BIC>", ":95P::DEAG//DTCYUS33", False),
        (":95R::DEAG/<8c>/<34x>", ":95R::DEAG/DTCYID/00001", True),
        (":95R::DEAG/DTCYID/<*>", ":95R::DEAG/DTCYID/00001", False),
        (":97A::SAFE//<35x>", ":97A::SAFE//1", True),
        (":97A::SAFE//<34x>", ":97A::SAFE//1", False),
        (":22F::SETR//TRAD", ":22F::SETR//TRAD", True),
        (":22F::SETR//TRAD", ":22F::SETR/BANK/TRAD", False),
        (":35B:ISIN <*>", ":35B:ISIN CH0038863350", False),
        (":19A::SETT//<3!a><*>", ":19A::SETT//EUR1,", False),
        (":94B::TRAD//EXCH", ":94B::TRAD//EXCH", False),
        (":70E::SPRO//<35x>", ":70E::SPRO//A", False),
    ],
)
def test_a_pattern_covers_a_shape_only_if_no_field_of_it_can_miss(pattern, field, covered):
    assert covers([pattern], stencil_of(Shapes()[field])) == covered
    assert not covered or matcher([Pattern(pattern)])(field)


@pytest.mark.slow
def test_each_field_of_every_template_fits_its_stencil():
    shapes = Shapes()
    texts = {
        field
        for profile in profiles()
        if "mt" in profile.syntaxes
        for field in cut(template(profile, profile.types[-1]))[1]
    }
    assert len(texts) > 100
    for text in texts:
        pattern = re.sub(r"(<\?>)+", "<*>", stencil_of(shapes[text]))
        assert matcher([Pattern(pattern)])(text), text


def test_a_rule_that_one_shape_settles_still_judges_the_others():
    message = template("smpg", 541)
    assert validate(message, profile="smpg").findings == ()
    named = re.sub(r":95P::SELL//\w+", ":95Q::SELL//A BANK", message)
    assert [found.rule for found in validate(named, profile="smpg").findings] == ["smpg.client-bic"]
