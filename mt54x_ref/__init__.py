"""The open reference for SWIFT MT540-547 securities settlement messages."""

from importlib import import_module
from typing import TYPE_CHECKING

from mt54x_ref.errors import ConversionError, Mt54xError, ProfileError
from mt54x_ref.fin.field import Field
from mt54x_ref.fin.message import Message, Sequence, parse
from mt54x_ref.findings import Finding, Result, Severity, Verdict
from mt54x_ref.markets.profile import Profile
from mt54x_ref.profile_files import load_profile, profiles
from mt54x_ref.templates import template
from mt54x_ref.validation import validate, validate_all

__all__ = [  # noqa: RUF022 - in the order of the manual.
    "validate",
    "validate_all",
    "Result",
    "Finding",
    "Verdict",
    "Severity",
    "parse",
    "Message",
    "Sequence",
    "Field",
    "profiles",
    "load_profile",
    "template",
    "Profile",
    "convert",
    "confirm",
    "reconcile",
    "model",
    "Mt54xError",
    "ProfileError",
    "ConversionError",
]

# These need the ISO 20022 tables, so they load on first use.
_LAZY = {
    "convert": "settlement.conversion",
    "confirm": "lifecycle.confirmation",
    "reconcile": "lifecycle.reconciliation",
}

if TYPE_CHECKING:
    from mt54x_ref import model
    from mt54x_ref.lifecycle.confirmation import confirm
    from mt54x_ref.lifecycle.reconciliation import reconcile
    from mt54x_ref.settlement.conversion import convert
else:

    def __getattr__(name: str) -> object:
        if name == "model":
            return import_module("mt54x_ref.model")
        if name in _LAZY:
            return getattr(import_module(f"mt54x_ref.{_LAZY[name]}"), name)
        raise AttributeError(f"module 'mt54x_ref' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
