"""A sound rule is never accused, and gets cases that an implementation without the rule fails."""

from dataclasses import replace

import pytest

from mt54x_ref import validate
from mt54x_ref.checking.check import check
from mt54x_ref.pack.guide_cases import profile_cases
from tests.checking.profiles import syntax_of, write_profile

pytestmark = pytest.mark.filterwarnings("error")

SOUND = """
field="GENL/20C::SEME" & allow=[":20C::SEME//AB<35x>"]
field="TRADDET/35B" & allow=[":35B:ISIN XS<10!c><*>"]
field="FIAC/36B::SETT" & only=[":36B::SETT//FAMT/<*>"] & at_most=1000000 & at_least=0.5
field="AMT/19A::SETT" & at_most=500 & allow=[":19A::SETT//JPY<*>"]
field="SETPRTY/95a::{client}" & differs_from="SETPRTY/95a::{agent}"
field="SETPRTY[{agent}]/97a::SAFE" & same_as="FIAC/97a::SAFE"
field="TRADDET/98a::SETT" & after="TRADDET/98a::TRAD"
field="TRADDET/98a::TRAD" & not_after="TRADDET/98a::{settlement_date}"
field="REPO/98a::TERM" & after="TRADDET/98a::SETT" & require=true
field="header/receiver" & allow=["EXMPUS33<*>"]
field="SETPRTY/95P::{client}" & same_as="header/sender"
field="SETPRTY/95a::{agent}" & allow=[":95P::{agent}//<BIC11>"]
field="SETPRTY/95P::{agent}" & allow=[":95P::{agent}//<BIC11>"]
field="SETPRTY/95P::{agent}" & forbid=[":95P::{agent}//<BIC11>"]
field="CSHPRTY[ACCW]/97a::CASH" & require=[":97<A|E>::CASH//<IBAN>"]
field="CSHPRTY/95R::ACCW" & allow=[":95R::ACCW/USFW/<ABA>"] & require=true
field="REPO" & require=true & when=[{field="SETDET/22F::SETR",is=[":22F::SETR//<REPU|RVPO>"]}]
field="FIA" & require=true
field="BREAK" & forbid=true
field="SETPRTY/95a::{intermediary2}" & require=true
field="SETPRTY/95a::PSET" & require=true
field="GENL/23G" & allow=[":23G:NEWM"]
field="LINK[PREV]/13a::LINK" & require=true & when=[{field="GENL/23G",is=[":23G:CANC"]}]
field="AMT/92B::EXCH" & require=true
field="AMT/98a::VALU" & forbid=true
field="LINK/36B" & forbid=true
field="SETPRTY/95L::ALTE" & require=true
field="FIAC/95L::ALTE" & allow=[":95L::ALTE//2138<*>"]
field="SETDET/22F::FXCX" & forbid=[":22F::FXCX//FXNO"]
field="SETDET/22F::DBNM" & forbid=[":22F::DBNM//VEND"]
field="TRADDET/22F::PRIR" & allow=[":22F::PRIR//000<3|4>"]
field="TRADDET/99A::DAAC" & at_most=366
field="SETPRTY/97a::SAFE" & forbid=true
field="FIAC/97a::SAFE" & require=true
field="NTWKFEE" & forbid=true
field="DIGPAYSETT/94a::CASY" & forbid=true
field="TRADDET/94B::TRAD" & allow=[":94B::TRAD//EXCH/XSWX"] & require=true
field="SETDET/22F" & forbid=[":22F::<*>/CEDE/<*>"]
field="SttlmAmt/Amt" & at_most=99.99 & at_least=1
field="SttlmAmt/Amt" & at_least=0.01
field="SttlmAmt/Amt" & at_least=1 & when=[{field="SttlmAmt/Amt/@Ccy",is=["JPY"]}]
field="SttlmAmt/Amt" & at_most=0.005
field="FIAC/36B::SETT" & only=[":36B::SETT//UNIT/<*>000,"] & at_most=5000 & at_least=2000
field="FIAC/97a::SAFE" & require=true & allow=[":97A::SAFE//<10!n>"]
field="TradDtls/TradDt" & require=true & same_as="TradDtls/SttlmDt"
field="{parties}/Pty2/Id" & require=true & same_as="{parties}/Pty1/Id"
field="TradDtls/{date_element}" & after="TradDtls/TradDt"
field="{parties}/Pty2/Id" & differs_from="{parties}/Pty1/Id"
field="{parties}/Pty1/SfkpgAcct/Id" & same_as="QtyAndAcctDtls/SfkpgAcct/Id"
field="{parties}/[Pty4]/SfkpgAcct/Id" & require=true & allow=["<6!n>"]
field="FinInstrmId/ISIN" & require=true & allow=["<DE|AT><*>"]
field="{parties}/Pty1/Id/AnyBIC" & allow=["<BIC11>"] & require=true
field="SttlmParams/HldInd/Ind" & require=["true"]
field="Lnkgs" & forbid=true
field="Lnkgs/LkdQty" & forbid=true
field="SplmtryData" & forbid=true
field="DgtlPmtSttlm" & forbid=true
field="OthrAmts/ChrgsFees/Amt/@Ccy" & allow=["EUR"]
field="SttlmParams/Prty/Nmrc" & allow=["<0003|0004>"]
field="OthrBizPties/Invstr" & require=true
field="SttlmAmt" & forbid=true & types=[540,542]
field="TradDtls/PlcOfTrad/MktTpAndId/Id/MktIdrCd" & require=["XSWX"]
field="QtyAndAcctDtls/SttlmQty/Qty/FaceAmt" & at_least=1000
field="QtyAndAcctDtls/SttlmQty/Qty/Unit" & require=true
"""


@pytest.mark.slow
@pytest.mark.parametrize("rule", SOUND.strip().splitlines())
def test_it_is_proved_and_decides_its_cases(tmp_path, rule):
    path = write_profile(tmp_path, rule, syntax=syntax_of(rule))
    report = check(path)
    assert report.is_proved, report.remarks
    made = profile_cases([path])
    assert all(gap.is_proved for gap in made.gaps)
    assert {case.role for case in made.cases} >= {"passes", "fails"}
    without = replace(made.profiles[0], rules=())
    for case in made.cases:
        assert case.expect["market"] == ("rejected" if case.role == "fails" else "valid")
        assert validate(case.message, profile=made.profiles[0]).verdict == case.expect["market"]
        assert validate(case.message, profile=without).verdict == "valid"
