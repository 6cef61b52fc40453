"""What is often meant, but worth a look, gets a note and stays proved."""

import pytest

from mt54x_ref.checking.check import check
from tests.checking.profiles import write_profile

KIND, SIZE = 'field="SETDET/22F::SETR"', 'field="FIAC/36B::SETT"'
TRADE, OWN = '":22F::SETR//TRAD"', '":22F::SETR//OWNE"'
RECEIVER = 'field="header/receiver"'
ROUTE = '[route]\ncustodian_bics = ["EXMPUS33"]\nplatform_bics = ["TRGTXE2S"]\n'


def notes(folder, rules):
    report = check(write_profile(folder, *rules, types=[543], more=ROUTE))
    assert report.is_proved, report.remarks
    return [text.partition(": rule ")[2] for text in report.remarks if "no template" not in text]


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        (
            [f"{KIND} & allow=[{TRADE}, {OWN}]", f"{KIND} & forbid=[{OWN}]"],
            "'r1': allow: ':22F::SETR//OWNE' is ruled out by bank/x.r2",
        ),
        (
            [f'{KIND} & allow=[":22F::SETR//<TRAD|OWNE>"] & forbid=[{OWN}]'],
            "'r1': allow: the choice 'OWNE' of ':22F::SETR//<TRAD|OWNE>' is ruled out by the rule's other",
        ),
        (
            [f"{SIZE} & at_most=5 & when=[{{{KIND}, is=[{TRADE}, {OWN}]}}]", f"{KIND} & allow=[{TRADE}]"],
            "'r1': when: ':22F::SETR//OWNE' is ruled out by bank/x.r2",
        ),
        ([f'{RECEIVER} & allow=["EXMPGB2L"]'], "'r1': it takes none of the BICs in [route]"),
        ([f'{RECEIVER} & allow=["EXMPUS33", "EXMPGB2L"]'], "'r1': allow: 'EXMPGB2L' is none of the BICs"),
        (
            ['field="LINK/20C::COMM" & require=true & only=[":20C::COMM//A<*>"]'],
            "'r1': only: it has no effect",
        ),
        (
            [f"{SIZE} & at_most=100", f"{SIZE} & at_most=200"],
            "'r2': at_most: no derived case fails by it alone: the nearest message also breaks bank/x.r1",
        ),
    ],
)
def test_a_note(tmp_path, rules, start):
    (note,) = notes(tmp_path, rules)
    assert note.startswith(start)


@pytest.mark.parametrize(
    "rules",
    [
        [f"{KIND} & allow=[{TRADE}, {OWN}]", f'{KIND} & forbid=[{OWN}] & severity="repair"'],
        [f"{KIND} & allow=[{TRADE}, {OWN}]", f'{KIND} & forbid=[{OWN}] & when=[{{field="LINK"}}]'],
        [f"{KIND} & only=[{OWN}] & forbid=true"],
        [f'{RECEIVER} & allow=["EXMPUS33<*>", "TRGTXE2S"]'],
    ],
)
def test_no_note(tmp_path, rules):
    assert notes(tmp_path, rules) == []
