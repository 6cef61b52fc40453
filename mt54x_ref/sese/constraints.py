"""The rules between elements that a schema cannot state. They run after the elements are checked."""

from collections.abc import Callable

from mt54x_ref.base.english import either
from mt54x_ref.sese.finding_log import Report
from mt54x_ref.sese.schema import Kind
from mt54x_ref.sese.tree import Element
from mt54x_ref.sese.values import day_of

_NEEDING_AN_ACCOUNT = ("holding", "cancellation", "advised-transaction", "answered-transaction")


def check_group(element: Element, kind: Kind, report: Report) -> None:
    if "BlckChainAdrOrWllt" in kind.slots:
        _account(element, report, required=kind.name in _NEEDING_AN_ACCOUNT)
    for check in _GROUP_CHECKS.get(kind.name, ()):
        check(element, report)


def _account(owner: Element, report: Report, *, required: bool) -> None:
    wallet = owner.find("BlckChainAdrOrWllt")
    if wallet and owner.find("SfkpgAcct"):
        report.add("xml.account-required", wallet, f"{owner.name} has SfkpgAcct, so it takes no wallet")
    elif required and report.lacks(owner, "SfkpgAcct") and report.lacks(owner, "BlckChainAdrOrWllt"):
        report.add("xml.account-required", owner, f"{owner.name} needs SfkpgAcct or BlckChainAdrOrWllt")


def _any_of(rule: str, *names: str) -> Callable[[Element, Report], None]:
    def check(element: Element, report: Report) -> None:
        if all(report.lacks(element, name) for name in names):
            report.add(rule, element, f"{element.name} needs {', '.join(names[:-1])} or {names[-1]}")

    return check


def _no_gap(chain: Element, report: Report) -> None:
    for position in range(2, 6):
        party = chain.find(f"Pty{position}")
        if party and report.lacks(chain, f"Pty{position - 1}"):
            report.add("xml.party-gap", party, f"{party.name} needs Pty{position - 1} before it")
            report.explained.add((chain, f"Pty{position - 1}"))


def _market(market: Element, report: Report) -> None:
    type = report.value(market, "Tp/Cd")
    if type == "EXCH" and (name := market.find("Id/Desc")):
        report.add("xml.market-identifier", name, "an exchange (EXCH) is named by MktIdrCd, not by Desc")
    elif type == "OTCO" and (name := market.find("Id/MktIdrCd")):
        message = "over the counter (OTCO), the system is named by Desc, not by MktIdrCd"
        report.add("xml.market-identifier", name, message)


def _vendor(standing: Element, report: Report) -> None:
    if report.value(standing, "SttlmStgInstrDB/Cd") == "VEND" and report.lacks(standing, "Vndr"):
        message = "the database is a vendor's (VEND), so StgSttlmInstrDtls needs Vndr"
        report.add("xml.vendor-required", standing, message)


def _hold(body: Element, report: Report) -> None:
    exchange = body.find("SttlmParams/FxStgInstr")
    if exchange and report.value(body, "SttlmParams/HldInd/Ind") in ("true", "1"):
        report.add("xml.hold-fx", exchange, "an instruction on hold takes no FxStgInstr")


def _parameter(body: Element, name: str, report: Report) -> str:
    leaf = body.find(f"SttlmTpAndAddtlParams/{name}") or body.find(f"TxIdDtls/{name}")
    return report.text(leaf) if leaf else ""


def _amount_against_payment(body: Element, report: Report) -> None:
    amount = "SttlmAmt" if body.name == "SctiesSttlmTxInstr" else "SttldAmt"
    if report.lacks(body, amount) and _parameter(body, "Pmt", report) == "APMT":
        report.add("xml.amount-required", body, f"Pmt is APMT, so the message needs {amount}")


_OTHER_SIDE = {
    "RECE": ("a receipt", "DlvrgSttlmPties", "Sellr"),
    "DELI": ("a delivery", "RcvgSttlmPties", "Buyr"),
}


def _counterparty(body: Element, report: Report) -> None:
    movement = _parameter(body, "SctiesMvmntTp", report)
    if movement not in _OTHER_SIDE:
        return
    what, side, client = _OTHER_SIDE[movement]
    rule = "xml.counterparty-required"
    if not report.lacks(body, "StgSttlmInstrDtls"):
        named = body.find("StgSttlmInstrDtls/CtrPty")
        if named and named.children and report.lacks(named, client):
            report.add(rule, named, f"in {what}, the counterparty is {client}")
    elif chain := body.find(side):
        if absent := [name for name in ("Dpstry", "Pty1") if report.lacks(chain, name)]:
            report.add(rule, chain, f"{what} needs {' and '.join(absent)} in {side}")
    elif report.lacks(body, side):
        report.add(rule, body, f"{what} needs {side}, with Dpstry and Pty1")


def _not_in(movement: str, path: str, rule: str) -> Callable[[Element, Report], None]:
    def check(body: Element, report: Report) -> None:
        element = body.find(path)
        if element and _parameter(body, "SctiesMvmntTp", report) == movement:
            report.add(rule, element, f"{_OTHER_SIDE[movement][0]} takes no {element.name}")

    return check


def _pair_off(body: Element, report: Report) -> None:
    quantity = body.find("Lnkgs/LkdQty")
    if quantity is None:
        return
    is_proprietary = body.find("SttlmParams/SctiesTxTp/Prtry") is not None
    type = report.value(body, "SttlmParams/SctiesTxTp/Cd") or ("proprietary" if is_proprietary else "")
    if type not in ("", "PAIR", "TURN"):
        report.add("xml.pair-off", quantity, f"LkdQty needs the transaction type PAIR or TURN; it is {type}")


def _buy_to_cover(body: Element, report: Report) -> None:
    for code in body.find_all("SttlmParams/SttlmTxCond/Cd"):
        if report.text(code) == "BUTC" and report.lacks(body, "Lnkgs"):
            report.add("xml.buy-to-cover", code, "a buy to cover (BUTC) needs Lnkgs with the sale it covers")


def _physical(body: Element, report: Report) -> None:
    details = body.find("AddtlPhysOrRegnDtls")
    if details and _parameter(body, "Pmt", report) == "APMT":
        report.add("xml.physical-free", details, "AddtlPhysOrRegnDtls belongs in an instruction that is FREE")


def _digital_payments(body: Element, report: Report) -> None:
    quantities = [child for choice in body.find_all("DgtlPmtSttlm/Qty") for child in choice.children[:1]]
    if len(quantities) == 2 and quantities[0].name == quantities[1].name:
        message = f"only one DgtlPmtSttlm may have {quantities[1].name}"
        report.add("xml.digital-payment", quantities[1], message)


def _some_reference(body: Element, report: Report) -> None:
    others = ("AcctSvcrTxId", "MktInfrstrctrTxId", "PrcrTxId")
    for path in ("SctiesSttlmTxId/TxId", "SctiesFincgTxId/TxId", "IntraPosMvmntId", "OthrTxId/Id"):
        own = body.find(f"AcctOwnrTxId/{path}")
        if own and report.text(own) == "NONREF" and all(report.lacks(body, name) for name in others):
            report.add("xml.reference-required", own, f"with NONREF, the request needs {either(others)}")


def _date_in(body: Element, path: str, report: Report) -> Element | None:
    leaves = filter(None, (body.find(f"{path}/{name}") for name in ("Dt", "DtTm")))
    return next(filter(report.is_sound, leaves), None)


def _day(moment: str) -> str:
    """The day as it is written, whatever the time zone."""
    return day_of(moment) or ""


def _not_later(one: str, other: str) -> bool:
    return not _day(other) or _day(one) <= _day(other)


def _earlier(one: str, other: str) -> bool:
    return not _day(other) or _day(one) < _day(other)


def _date_order(body: Element, report: Report) -> None:
    due = _date_in(body, "TradDtls/SttlmDt/Dt", report)
    if not due or not due.parent:
        return
    traded = _date_in(body, "TradDtls/TradDt/Dt", report)
    if traded and not report.holds(_not_later, traded, due):
        message = f"the settlement date, {_day(due.text)}, is before the trade date, {_day(traded.text)}"
        report.add("xml.date-order", due.parent.children[0], message)
    late = _date_in(body, "TradDtls/LateDlvryDt", report)
    if late and late.parent and not report.holds(_earlier, due, late):
        days = f"{_day(late.text)}, is not after the settlement date, {_day(due.text)}"
        report.add("xml.late-delivery", late.parent, f"the late delivery date, {days}")


_OF_BOTH = (
    _amount_against_payment,
    _counterparty,
    _not_in("RECE", "OthrBizPties/QlfdFrgnIntrmy", "xml.foreign-intermediary"),
)
_GROUP_CHECKS: dict[str, tuple[Callable[[Element, Report], None], ...]] = {
    "instruction": (
        *_OF_BOTH,
        _not_in("RECE", "TradDtls/CcyToBuyOrSell/CcyToBuy", "xml.currency-to-buy"),
        _not_in("DELI", "TradDtls/CcyToBuyOrSell/CcyToSell", "xml.currency-to-sell"),
        _pair_off,
        _buy_to_cover,
        _hold,
        _physical,
        _digital_payments,
        _date_order,
    ),
    "confirmation": _OF_BOTH,
    "advice": (_any_of("xml.status-required", "PrcgSts", "IfrrdMtchgSts", "MtchgSts", "SttlmSts"),),
    "cancellation": (_some_reference,),
    "chain": (_no_gap,),
    "brief-chain": (_no_gap,),
    "instrument": (_any_of("xml.instrument-required", "ISIN", "OthrId", "Desc"),),
    "investor-party": (_any_of("xml.investor-named", "Id", "Ntlty"),),
    "market": (_market,),
    "safekeeping-place": (_any_of("xml.safekeeping-place", "SfkpgPlcFrmt", "LEI"),),
    "standing": (_vendor,),
}
