"""ISO 15022 as tables, and the checks of envelope, format, structure and network rules."""
