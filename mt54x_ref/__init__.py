"""The open reference for SWIFT MT540-547 securities settlement messages."""

from importlib import import_module
from typing import TYPE_CHECKING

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

# Each name loads on first use, so that a command or a program pays only for what it needs.
_HOMES = {
    "validation": ("validate", "validate_all"),
    "findings": ("Result", "Finding", "Verdict", "Severity"),
    "fin.message": ("parse", "Message", "Sequence", "Field"),
    "profile_files": ("profiles", "load_profile", "Profile"),
    "templates": ("template",),
    "settlement.conversion": ("convert",),
    "lifecycle.confirmation": ("confirm",),
    "lifecycle.reconciliation": ("reconcile",),
    "errors": ("Mt54xError", "ProfileError", "ConversionError"),
}

if TYPE_CHECKING:
    from mt54x_ref import model
    from mt54x_ref.errors import ConversionError, Mt54xError, ProfileError
    from mt54x_ref.fin.field import Field
    from mt54x_ref.fin.message import Message, Sequence, parse
    from mt54x_ref.findings import Finding, Result, Severity, Verdict
    from mt54x_ref.lifecycle.confirmation import confirm
    from mt54x_ref.lifecycle.reconciliation import reconcile
    from mt54x_ref.markets.profile import Profile
    from mt54x_ref.profile_files import load_profile, profiles
    from mt54x_ref.settlement.conversion import convert
    from mt54x_ref.templates import template
    from mt54x_ref.validation import validate, validate_all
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
