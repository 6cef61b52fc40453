import pytest

from mt54x_ref.sese.tree import MAX_CHARACTERS, MAX_DEPTH, MAX_ELEMENTS, MAX_TAG, XmlError, read_xml


def test_elements_know_their_names_places_and_values():
    root = read_xml('<p:A xmlns:p="urn:x">\r\n <B>é</B><B Ccy="EUR"><C> 1 </C></B>\n</p:A>', first_line=10)
    first, second = root.find_all("B")
    assert (root.name, root.namespace, root.length, root.text) == ("A", "urn:x", 5, "")
    assert (first.line, first.column, second.line, second.column) == (11, 2, 11, 10)
    assert [element.path for element in root.walk()] == ["A", "B", "B[2]", "B[2]/C"]
    assert (root.values("B/C"), root.values("B/@Ccy"), root.find("B/D")) == ([" 1 "], ["EUR"], None)


def test_a_header_may_stand_in_front_of_its_document():
    header, document = read_xml(
        '<AppHdr>é\n</AppHdr> <?xml version="1.0"?><Document/>', first_line=5
    ).children
    assert (header.name, document.name, document.line, document.column) == ("AppHdr", "Document", 6, 32)
    with pytest.raises(XmlError, match="more after the root"):
        read_xml("<AppHdr/><AppHdr/><Document/>")


def test_decoded_text_outranks_the_declared_encoding():
    text = '\ufeff<?xml version="1.0" encoding="UTF-16"?><A>é</A>'
    assert read_xml(text).text == "é"


@pytest.mark.parametrize(
    ("text", "rule", "line", "cause"),
    [
        ("<A>\n<B>\n</A>", "xml.well-formed", 3, "<B> of line 2 is not closed"),
        ("<A/>\n<B/>", "xml.well-formed", 2, "more after the root"),
        ("<A>\ud800</A>", "xml.well-formed", 1, "character"),
        ("<A>&a;</A>", "xml.well-formed", 1, "undefined entity"),
        ("", "xml.well-formed", 1, "no element"),
        ("<A>\n\ufffd</A>", "xml.well-formed", 2, "file's encoding"),
        ('<?xml version="2.0"?><A/>', "xml.well-formed", 1, "version"),
        ('<?xml version="x"?><A/>', "xml.well-formed", 1, "version"),
        ('\n<!DOCTYPE A [<!ENTITY a "b">]><A>&a;</A>', "xml.dtd", 2, "DTD"),
        ('<!DOCTYPE A SYSTEM "a.dtd"><A/>', "xml.dtd", 1, "DTD"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(text, rule, line, cause):
    with pytest.raises(XmlError, match=cause) as raised:
        read_xml(text)
    assert (raised.value.rule, raised.value.line) == (rule, line)


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda size: "<A>" * size + "</A>" * size, MAX_DEPTH),
        (lambda size: "<A>" + "<B/>" * (size - 1) + "</A>", MAX_ELEMENTS),
        (lambda size: "<A>" + "x" * (size - 7) + "</A>", MAX_CHARACTERS),
        (lambda size: '<A b="' + ">" * (size - 8) + '"></A>', MAX_TAG),
    ],
)
def test_both_sides_of_each_limit(make, limit):
    assert read_xml(make(limit)).name == "A"
    with pytest.raises(XmlError, match=f"{limit:,}") as raised:
        read_xml(make(limit + 1))
    assert raised.value.rule == "xml.limit"
