"""Derives a passing and a failing message from each rule of a profile, with no recipe.

The rule's record says what to change, and the reference sifts the drafts. So these cases test other
implementations, and prove nothing about the reference.
"""
