"""The open reference for SWIFT MT540-547 securities settlement messages.

The names in `__all__` are the public API. Every module below this one is private.
"""

from mt54x_ref.errors import ConversionError, Mt54xError, ProfileError
from mt54x_ref.fin.field import Field
from mt54x_ref.fin.message import Message, Sequence
from mt54x_ref.fin.message import read_message as parse
from mt54x_ref.findings import Finding, Result, Severity, Verdict
from mt54x_ref.markets.profile import Profile
from mt54x_ref.profile_files import load_profile, profiles
from mt54x_ref.templates import template
from mt54x_ref.validation import validate, validate_all

__all__ = [
    "ConversionError",
    "Field",
    "Finding",
    "Message",
    "Mt54xError",
    "Profile",
    "ProfileError",
    "Result",
    "Sequence",
    "Severity",
    "Verdict",
    "load_profile",
    "parse",
    "profiles",
    "template",
    "validate",
    "validate_all",
]
