from mt54x_ref.fin.envelope import cut
from mt54x_ref.lifecycle.entries import Summariser
from mt54x_ref.lifecycle.skim import skim
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.settlement.messages import read_settlement


def test_the_quick_reader_agrees_with_the_whole_model():
    valid = [
        c for c in load_cases() if c.syntax == "mt" and c.expect.get("verdict") == "valid" and not c.profile
    ]
    assert len(valid) > 1000
    summary = Summariser().facts
    for case in valid:
        whole = read_settlement(case.message, type=case.type)
        quick = skim(cut(case.message)[1], whole.mt_type)
        assert (quick.reference, quick.copy, summary(quick)) == (
            whole.reference,
            whole.copy,
            summary(whole),
        ), case.id
