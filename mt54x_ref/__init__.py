"""The open reference for SWIFT MT540-547 securities settlement messages."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [  # noqa: RUF022 - in the order of the manual.
    "validate",
    "validate_all",
    "read_messages",
    "FileMessage",
    "Result",
    "Finding",
    "Verdict",
    "Severity",
    "parse",
    "Message",
    "Sequence",
    "Field",
    "build",
    "BuiltRow",
    "RowFault",
    "to_rows",
    "profiles",
    "load_profile",
    "template",
    "Profile",
    "convert",
    "Conversion",
    "Loss",
    "confirm",
    "Confirmed",
    "reconcile",
    "Reconciliation",
    "Outcome",
    "Break",
    "Reason",
    "Source",
    "Trade",
    "Unused",
    "match",
    "Matching",
    "Match",
    "Difference",
    "Uncompared",
    "LeftOut",
    "model",
    "Mt54xError",
    "ProfileError",
    "ConversionError",
]

# Each name loads on first use, so that a command or a program pays only for what it needs.
_HOMES = {
    "judging.api": ("validate", "validate_all", "read_messages", "FileMessage", "parse"),
    "base.findings": ("Result", "Finding", "Verdict", "Severity"),
    "fin.message": ("Message", "Sequence", "Field"),
    "markets.profile_files": ("profiles", "load_profile", "Profile"),
    "tables.rows_in": ("build",),
    "tables.built_rows": ("BuiltRow", "RowFault"),
    "tables.rows_out": ("to_rows",),
    "judging.templates": ("template",),
    "settlement.conversion": ("convert", "Conversion"),
    "settlement.losses": ("Loss",),
    "lifecycle.confirmation": ("confirm", "Confirmed"),
    "lifecycle.reconciliation": ("reconcile", "Reconciliation", "Unused"),
    "lifecycle.outcomes": ("Outcome", "Source"),
    "lifecycle.comparison": ("Break",),
    "lifecycle.standing": ("Reason",),
    "lifecycle.trades": ("Trade",),
    "lifecycle.matching.matcher": ("match",),
    "lifecycle.matching.results": ("Matching", "Match", "LeftOut"),
    "lifecycle.matching.comparison": ("Difference", "Uncompared"),
    "base.errors": ("Mt54xError", "ProfileError", "ConversionError"),
}

if TYPE_CHECKING:
    from mt54x_ref import model
    from mt54x_ref.base.errors import ConversionError, Mt54xError, ProfileError
    from mt54x_ref.base.findings import Finding, Result, Severity, Verdict
    from mt54x_ref.fin.field import Field
    from mt54x_ref.fin.message import Message, Sequence
    from mt54x_ref.judging.api import FileMessage, parse, read_messages, validate, validate_all
    from mt54x_ref.judging.templates import template
    from mt54x_ref.lifecycle.comparison import Break
    from mt54x_ref.lifecycle.confirmation import Confirmed, confirm
    from mt54x_ref.lifecycle.matching.comparison import Difference, Uncompared
    from mt54x_ref.lifecycle.matching.matcher import match
    from mt54x_ref.lifecycle.matching.results import LeftOut, Match, Matching
    from mt54x_ref.lifecycle.outcomes import Outcome, Source
    from mt54x_ref.lifecycle.reconciliation import Reconciliation, Unused, reconcile
    from mt54x_ref.lifecycle.standing import Reason
    from mt54x_ref.lifecycle.trades import Trade
    from mt54x_ref.markets.profile import Profile
    from mt54x_ref.markets.profile_files import load_profile, profiles
    from mt54x_ref.settlement.conversion import Conversion, convert
    from mt54x_ref.settlement.losses import Loss
    from mt54x_ref.tables.built_rows import BuiltRow, RowFault
    from mt54x_ref.tables.rows_in import build
    from mt54x_ref.tables.rows_out import to_rows
else:

    def __getattr__(name: str) -> object:
        if name == "model":
            return import_module("mt54x_ref.model")
        for home, names in _HOMES.items():
            if name in names:
                return globals().setdefault(name, getattr(import_module(f"mt54x_ref.{home}"), name))
        raise AttributeError(f"module 'mt54x_ref' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
