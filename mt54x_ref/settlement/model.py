"""The syntax-neutral instruction and confirmation.

Codes are the four-letter words of ISO 15022, such as `TRAD` or `YRTG`. Nothing is checked until a
message is written; then a value of a wrong type, or one that does not fit, is refused, never cut.
"""

from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from mt54x_ref.settlement.losses import Loss
from mt54x_ref.standard.kinds import sese_type, type_with


@dataclass(frozen=True, slots=True)
class IssuedCode:
    """A code from someone's own list, such as `IssuedCode("CEDE", "50122")`."""

    issuer: str
    """In MT, the data source scheme."""
    code: str


Code = str | IssuedCode
Moment = date | Code
"""A `date`, a `datetime`, or a code such as `WISS`."""


@dataclass(frozen=True, slots=True)
class Quantity:
    """A quantity of securities."""

    value: Decimal
    kind: str = "UNIT"
    """`UNIT`, `FAMT` (face amount), `AMOR` (amortised value) or `DITU` (digital tokens)."""
    amortised: Decimal | None = None
    """The amortised value beside a face amount."""


@dataclass(frozen=True, slots=True)
class Amount:
    """An amount of cash."""

    currency: str
    value: Decimal
    """Negative if it moves against the usual direction.

    A receipt pays, and a delivery is paid. A fee or a tax is paid in both.
    """
    _: KW_ONLY
    role: str | None = None
    """In `other_amounts`, what it is: `ACRU`, `CHAR`, `DEAL`, `STAM` and so on."""
    original: "Amount | None" = None
    """The amount as first ordered, in another currency."""
    exchange_rate: tuple[str, str, Decimal] | None = None
    """Unit currency, quoted currency and rate. It goes with `resulting`."""
    resulting: "Amount | None" = None
    value_date: date | None = None
    includes_interest: bool | None = None
    includes_stamp_duty: bool | None = None
    includes_brokerage: bool | None = None
    includes_research_fee: bool | None = None


@dataclass(frozen=True, slots=True)
class Price:
    """A price: an amount if it has a currency, or else a percentage."""

    value: Decimal
    kind: str
    """`ACTU`, `PRCT`, `YIEL`, `DISC`, `PREM` or `NEGA`; in ISO 20022 also `PARV`."""
    currency: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Place:
    """A place of trade, listing, clearing or safekeeping."""

    kind: Code | None = None
    """Such as `EXCH` or `NCSD`."""
    bic: str | None = None
    text: str | None = None
    """A market identifier code, or a description."""
    country: str | None = None
    ledger: str | None = None
    lei: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Party:
    """A party, known by exactly one of `bic`, `code`, `name`, `country` and `ledger`."""

    bic: str | None = None
    code: IssuedCode | None = None
    name: str | None = None
    """Name and address, with `\\n` between lines."""
    country: str | None = None
    ledger: str | None = None
    role: str | None = None
    """In `other_parties`, what it is: `DEBT`, `BENM`, `INVE`, `BRKR` and so on."""
    lei: str | None = None
    alternate_id: tuple[Code, str, str] | None = None
    """Type (such as `TXID`), country and number."""
    account: str | None = None
    account_type: IssuedCode | None = None
    wallet: str | None = None
    cash_account: str | None = None
    cash_iban: str | None = None
    processing_date: date | None = None
    processing_reference: str | None = None
    declaration: str | None = None
    registration: str | None = None
    contact: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Chain:
    """The parties of one side, from the depository outwards."""

    depository: Party | None = None
    """On the counterparty's side, the place of settlement."""
    agent: Party | None = None
    """DEAG or REAG."""
    clients: tuple[Party, ...] = ()
    """Up to four parties beyond the agent. The last is the seller or buyer, the one before its custodian."""

    @property
    def parties(self) -> tuple[Party, ...]:
        """The agent and the clients, as `Pty1` to `Pty5`."""
        return (self.agent, *self.clients) if self.agent else self.clients


@dataclass(frozen=True, slots=True, kw_only=True)
class Link:
    """A link from an instruction to another message or to a pool."""

    reference: str
    kind: str = "PREV"
    """`PREV` (sent before), `RELA` (received before), `PREA` (on hold) or `POOL`."""
    position: Code | None = None
    """`AFTE`, `BEFO`, `WITH` or `INFO`."""
    message_type: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Lot:
    """A part of the quantity that was bought at one time and price."""

    number: Code | None = None
    quantity: Quantity | None = None
    acquired: date | None = None
    price: Price | None = None
    price_type: Code | None = None
    sub_balance: IssuedCode | None = None
    """Only in a confirmation."""


@dataclass(frozen=True, slots=True, kw_only=True)
class _Settlement:
    movement: Literal["RECE", "DELI"]
    """Receive or deliver."""
    payment: Literal["FREE", "APMT"]
    """Free of payment, or against it."""
    quantity: Quantity
    """The quantity to settle or, in a confirmation, that settled."""
    amount: Amount | None = None
    """The amount to settle or, in a confirmation, that settled."""
    isin: str | None = None
    description: str | None = None
    account: str | None = None
    """The safekeeping account."""
    delivering: Chain = Chain()
    receiving: Chain = Chain()
    trade_date: Moment | None = None
    transaction_type: Code = "TRAD"
    function: Literal["NEWM", "CANC", "RVSL"] = "NEWM"
    """A new message, a cancellation, or the reversal of a confirmation."""
    copy: str | None = None
    """`COPY`, `DUPL` or `CODU`, if this is not the original."""
    sender: str | None = None
    """A BIC. An MT gets an envelope only if sender and receiver are both known."""
    receiver: str | None = None
    prepared: date | None = None
    created: date | None = field(default=None, compare=False)
    """When the header of an ISO 20022 message was made. Like its sender, it is no part of the document."""
    common_reference: str | None = None
    trade_references: tuple[str, ...] = ()
    corporate_action_reference: str | None = None
    collateral_references: tuple[str, ...] = ()
    client_collateral_instruction: str | None = None
    client_collateral_transaction: str | None = None
    triparty_collateral_instruction: str | None = None
    triparty_collateral_transaction: str | None = None
    price: Price | None = None
    days_accrued: int | None = None
    place_of_trade: Place | None = None
    place_of_clearing: Place | None = None
    place_of_safekeeping: Place | None = None
    denomination_currency: str | None = None
    maturity_date: date | None = None
    issue_date: date | None = None
    interest_rate: Decimal | None = None
    current_factor: Decimal | None = None
    place_of_listing: Place | None = None
    day_count_basis: Code | None = None
    form: Code | None = None
    payment_frequency: Code | None = None
    payment_status: Code | None = None
    rate_change_frequency: Code | None = None
    cfi: str | None = None
    classification: Code | None = None
    option_style: Code | None = None
    option_type: Code | None = None
    coupon_date: date | None = None
    expiry_date: date | None = None
    rate_fixing_date: date | None = None
    call_date: date | None = None
    put_date: date | None = None
    dated_date: date | None = None
    first_payment_date: date | None = None
    previous_factor: Decimal | None = None
    next_factor: Decimal | None = None
    next_interest_rate: Decimal | None = None
    index_rate: Decimal | None = None
    yield_to_maturity: Decimal | None = None
    coupon_number: Code | None = None
    pool_number: Code | None = None
    has_variable_rate: bool | None = None
    is_callable: bool | None = None
    is_putable: bool | None = None
    market_price: Price | None = None
    indicative_price: Price | None = None
    exercise_price: Price | None = None
    minimum_quantity: Quantity | None = None
    contract_size: Quantity | None = None
    underlying: tuple[tuple[str | None, str | None], ...] = ()
    """The ISIN and the description of each underlying instrument."""
    lots: tuple[Lot, ...] = ()
    account_type: IssuedCode | None = None
    account_owner: Party | None = None
    wallet: str | None = None
    cash_account: str | None = None
    cash_iban: str | None = None
    other_parties: tuple[Party, ...] = ()
    other_amounts: tuple[Amount, ...] = ()
    processing_narrative: str | None = None
    exchange_narrative: str | None = None
    instrument_narrative: str | None = None
    denomination_narrative: str | None = None
    partial_settlement: str | None = None
    """`PART` or `NPAR`; or, above a cash or quantity threshold, `PARC` or `PARQ`."""
    conditions: tuple[Code, ...] = ()
    """Other settlement conditions, such as `PHYS`."""
    trade_conditions: tuple[Code, ...] = ()
    reporting: tuple[Code, ...] = ()
    priority: Code | None = None
    opening_closing: Code | None = None
    borrowing: Code | None = None
    investor_capacity: Code | None = None
    originator_role: Code | None = None
    price_type: Code | None = None
    beneficial_ownership: Code | None = None
    block_trade: Code | None = None
    ccp_eligibility: Code | None = None
    cash_system: Code | None = None
    exposure_type: Code | None = None
    market_side: Code | None = None
    netting: Code | None = None
    registration: Code | None = None
    repo_type: Code | None = None
    restriction: Code | None = None
    rtgs: Code | None = None
    settling_capacity: Code | None = None
    settlement_system: Code | None = None
    tax_capacity: Code | None = None
    stamp_duty: IssuedCode | None = None
    letter_of_guarantee: Code | None = None
    collateral_eligibility: str | None = None
    cash_sub_balance: IssuedCode | None = None
    standing_instructions: Code | None = None
    """The database that holds the rest of the counterparty's chain."""
    omitted: tuple[Loss, ...] = field(default=(), compare=False)
    """What the message that this was read from held, and the model does not."""

    @property
    def mt_type(self) -> str:
        """`"540"` to `"547"`."""
        return type_with(
            confirmation=isinstance(self, Confirmation),
            receipt=self.movement == "RECE",
            against_payment=self.payment == "APMT",
        )

    @property
    def sese_type(self) -> str:
        """`"sese.023"` or `"sese.025"`."""
        return sese_type(self.mt_type)

    @property
    def counterparty(self) -> Chain:
        """The other side: delivering in a receipt, receiving in a delivery."""
        return self.delivering if self.movement == "RECE" else self.receiving


@dataclass(frozen=True, slots=True, kw_only=True)
class Instruction(_Settlement):
    """An MT540-543 or a sese.023."""

    reference: str
    settlement_date: Moment
    hold: bool = False
    """It may be matched, but must not settle until it is released."""
    reconciliation_only: bool = False
    links: tuple[Link, ...] = ()
    number: int | None = None
    """Its number in a group of linked instructions."""
    total: int | None = None
    """The size of that group."""
    late_delivery_date: date | None = None
    matching_status: Code | None = None
    affirmation_status: Code | None = None
    return_reason: Code | None = None
    tracking: Code | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Confirmation(_Settlement):
    """An MT544-547 or a sese.025."""

    instruction_reference: str
    """The reference of the instruction, or `NONREF`."""
    effective_date: Moment
    reference: str | None = None
    """The confirmation's own reference. An MT needs one."""
    settlement_date: Moment | None = None
    """The date that was instructed."""
    previous_reference: str | None = None
    """The confirmation of an earlier part, or the one that is cancelled or reversed."""
    market_reference: str | None = None
    counterparty_market_reference: str | None = None
    processor_reference: str | None = None
    pool_reference: str | None = None
    part: str | None = None
    """`PAIN` for a part with more to come, `PARC` for the last part."""
    preconfirmation: str | None = None
    previous_quantity: Quantity | None = None
    remaining_quantity: Quantity | None = None
    previous_amount: Amount | None = None
    remaining_amount: Amount | None = None


Settlement = Instruction | Confirmation
