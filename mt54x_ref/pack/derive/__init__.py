"""Derives the conformance cases from recipes. See fixtures/recipes/README.md.

Nothing here calls the reader or the validator: they are tested against what this package writes.
"""
