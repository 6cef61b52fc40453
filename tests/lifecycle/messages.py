"""Messages for the tests: a stored base and edits, so that none comes from the code under test."""

from mt54x_ref.pack.derive import bases, edits


def message(type, *changes, base="standard"):
    """A base with recipe edits. The instruction is REF-0001; the confirmation C1 refers to it."""
    text = bases.stored(base, type, {})
    if type >= "544" and base == "standard":
        changes = ("set :20C::SEME//C1", "set :20C::RELA//REF-0001", *changes)
    elif type >= "544" and base == "sese":
        changes = ("set AcctSvcrTxId C1", "set AcctOwnrTxId REF-0001", *changes)
    return edits.apply(text, list(changes))
