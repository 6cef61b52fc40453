"""Messages of one structure share a reading, which must not lend one message's values to the next."""

from dataclasses import FrozenInstanceError

import pytest

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.judging.judge import Judge
from mt54x_ref.model import Instruction, IssuedCode, Party
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.settlement.advices import read_follow_up
from mt54x_ref.settlement.losses import Ledger
from mt54x_ref.settlement.messages import read_with
from mt54x_ref.settlement.mt_readings import Readings
from tests.lifecycle.messages import message


def read(*texts):
    judge = Judge()
    return [read_with(judge, Ledger(), text, 1) for text in texts]


def test_the_issuer_of_a_code_decides_where_it_goes():
    ours, other = read(*(message("541", f"add SETDET :22F::STCO/{name}/PARQ") for name in ("COEX", "EXMP")))
    assert (ours.partial_settlement, ours.conditions) == ("PARQ", ())
    assert (other.partial_settlement, other.conditions) == (None, (IssuedCode("EXMP", "PARQ"),))


def test_the_type_of_a_linked_message_decides_what_its_reference_is():
    texts = (message("545", f"add +LINK :13A::LINK//{type}\n:20C::PREV//OLD") for type in ("545", "541"))
    assert [each.previous_reference for each in read(*texts)] == ["OLD", None]


def test_a_loss_has_the_line_of_its_own_message():
    texts = [
        message("541", f"add TRADDET :70E::SPRO//{narrative}", "add FIAC :13B::CERT//1")
        for narrative in ("ONE", "ONE\nTWO")
    ]
    lines = [text.splitlines().index(":13B::CERT//1") + 1 for text in texts]
    assert [each.omitted[0].line for each in read(*texts)] == lines == [lines[0], lines[0] + 1]


def test_a_record_is_of_its_public_class_and_frozen():
    (instruction,) = read(message("541"))
    assert (type(instruction), type(instruction.delivering.agent)) == (Instruction, Party)
    with pytest.raises(FrozenInstanceError):
        instruction.reference = "OTHER"


@pytest.mark.slow
def test_a_message_reads_the_same_after_others_as_alone():
    def outcome(judge, case):
        try:
            return repr(
                (read_follow_up if case.type == "548" else read_with)(judge, Ledger(), case.message, 1)
            )
        except ConversionError as error:
            return str(error)

    cases = [
        case for case in load_cases() if case.syntax == "mt" and case.id.startswith(("convert", "follow-up"))
    ]
    used, fresh = Judge(), Judge()
    for case in cases:
        fresh.memory(Readings).__init__()
        assert outcome(used, case) == outcome(fresh, case), case.id
    assert len(cases) > 500
