"""Everything that the standard has to say about a series of shapes, worked out once for all messages like it."""

from dataclasses import dataclass, field
from typing import Any

from mt54x_ref.memo import Memo
from mt54x_ref.standard.contents import Shape
from mt54x_ref.standard.layout import Layout
from mt54x_ref.standard.network import check_conditions
from mt54x_ref.standard.problems import Problem
from mt54x_ref.standard.structure import check_structure
from mt54x_ref.standard.usage import SumCheck, sum_checks


@dataclass(slots=True)
class Plan:
    layout: Layout
    problems: list[Problem]
    faulty: list[int]
    """The fields that have findings of their own."""
    sum_checks: list[SumCheck]
    extensions: dict[object, Any] = field(default_factory=dict)
    """Where a higher layer keeps what it has worked out for this plan, such as a profile's rules bound to it."""


def _plan(key: tuple[Any, ...]) -> Plan:
    type, release, cut_off = key[:3]
    shapes: tuple[Shape, ...] = key[3:]
    layout, structural = check_structure(shapes, type, release, cut_off)
    conditional = list(check_conditions(layout))
    # A network rule that names what a missing sequence should hold says more than "it is missing".
    explained = {problem.lacks[:1] for problem in conditional}
    problems = [problem for problem in structural if not problem.lacks or problem.lacks not in explained]
    faulty = [index for index, shape in enumerate(shapes) if shape.faulty]
    if cut_off and layout.in_doubt("", ""):  # The last field is as incomplete as the message.
        last = len(shapes) - 1
        problems = [problem for problem in problems if problem.field != last]
        faulty = [index for index in faulty if index != last]
    return Plan(layout, problems + conditional, faulty, list(sum_checks(layout)))


plans = Memo(_plan, entries=3_000, longest_key=150)
"""The plan for `(type, release, cut_off, *shapes)`."""
