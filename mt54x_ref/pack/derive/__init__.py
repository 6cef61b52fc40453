"""Derives the conformance cases from recipes. See fixtures/recipes/README.md.

No recipe takes its expected result from the reader or the validator: they are tested against it.
"""
