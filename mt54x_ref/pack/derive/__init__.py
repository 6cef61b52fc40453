"""Derives the conformance cases from recipes. See fixtures/recipes/README.md.

No expected result comes from the reader or the validator: they are tested against what is written here.
"""
