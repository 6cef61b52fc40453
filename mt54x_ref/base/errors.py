"""The exceptions that the package raises for bad input."""


class Mt54xError(ValueError):
    """Input that cannot be used. The text names the place and the cause.

    A message that breaks a rule is not an exception: it gets findings.
    """


class ProfileError(Mt54xError):
    """A profile that is unknown, or whose file has a mistake."""


class ProfileWarning(UserWarning):
    """A profile that loads, but has a pattern, condition or rule that can never do its job."""


class ConversionError(Mt54xError):
    """A message or value that cannot be written in the form asked for."""
