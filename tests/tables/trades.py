"""A trade, and tables made of it."""

import csv
import io

import mt54x_ref

ROUTE = "ubs-us/dtc"
TRADE = {
    "type": "541",
    "reference": "T-42",
    "trade_date": "2026-11-02",
    "settlement_date": "2026-11-03",
    "isin": "US5949181045",
    "quantity": "250",
    "account": "02300000999999S1",
    "currency": "USD",
    "amount": "104250.75",
    "place": "DTCYUS33",
    "agent": "00352",
    "client": "BANKUS33",
}
FIELDS = [
    ":20C::SEME//T-42",
    ":23G:NEWM",
    ":98A::TRAD//20261102",
    ":98A::SETT//20261103",
    ":35B:ISIN US5949181045",
    ":36B::SETT//UNIT/250,",
    ":97A::SAFE//02300000999999S1",
    ":22F::SETR//TRAD",
    ":95R::DEAG/DTCYID/00352",
    ":95P::SELL//BANKUS33",
    ":95P::PSET//DTCYUS33",
    ":19A::SETT//USD104250,75",
]


def table(*changes, separator=","):
    """CSV with a row for each set of changes to the trade."""
    rows = [TRADE | each for each in changes or [{}]]
    text = io.StringIO()
    writer = csv.DictWriter(text, {name: None for row in rows for name in row}, delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def built(content, **options):
    return list(mt54x_ref.build(content, **{"profile": ROUTE} | options))


def fields(row):
    return [line for line in row.text.splitlines() if not line.startswith((":16", "{", "-}"))]


def said(row, severity="error"):
    return [f"{fault.column}: {fault.message}" for fault in row.faults if fault.severity == severity]
