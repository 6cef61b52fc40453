"""A "cannot" rests on expressions that take every valid text. The pack's valid messages hold them to that."""

import re

import pytest

from mt54x_ref import parse
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.proofs.automata import automaton
from mt54x_ref.markets.proofs.places import element_places, places_of
from mt54x_ref.sese.document import find_documents
from mt54x_ref.sese.tree import read_xml
from mt54x_ref.standard.kinds import TYPES
from tests.pack.harness import pack

pytestmark = pytest.mark.slow


def valid_cases(*types):
    """Without a finding, in the release in force."""
    plain = (case for case in pack() if case.type in types and not case.release and not case.releases)
    return [
        case for case in plain if case.expect.get("verdict") == "valid" and case.expect.get("rules") == []
    ]


def takes(content, text):
    machine = automaton(content.valid)
    state = machine.start
    for character in text:
        state = machine.step(state, character)
    return machine.accepts(state) and not (content.refused and re.fullmatch(content.refused, text, re.DOTALL))


def test_every_valid_field_has_a_place_that_takes_it():
    fields = {
        (case.type, re.sub(r"\[\d+\]", "", field.path).split("/")[-2], field.tag, field.qualifier, str(field))
        for case in valid_cases(*TYPES)
        for field in parse(case.message).fields
        if field.tag[:2] != "16"
    }
    assert len(fields) > 3_000
    for type, sequence, tag, qualifier, text in fields:
        target = Selector(sequence, (), tag[:2], tag[2], (qualifier,) if qualifier else ())
        assert any(takes(place.content, text) for place in places_of(target, type, "mt")), (type, text)


def test_every_valid_value_has_a_place_that_takes_it():
    values = set()
    for case in valid_cases("sese.023", "sese.025"):
        body = find_documents(read_xml(case.message))[0].body
        body.parent = None
        for element in body.walk():
            if not element.children and element.text and element.name not in ("SctiesMvmntTp", "Pmt", "Ind"):
                values.add((case.type, re.sub(r"\[\d+\]", "", element.path), element.text))
    assert len(values) > 500
    for type, path, text in values:
        places = element_places(path, "541" if type == "sese.023" else "545")
        assert any(takes(place.content, text) for place in places), (path, text)
