"""The suite: one test for each case in fixtures/cases, which passes if all its supported levels do.

The tests come from a collector, which spares each of thousands of cases the set-up of fixtures.
"""

from mt54x_ref.pack import plugin

cases = plugin.Pack
