"""Judge one XML text."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.findings import Finding, Severity
from mt54x_ref.sese.document import Document, find_documents, identifier_in
from mt54x_ref.sese.element_walk import check_structure
from mt54x_ref.sese.finding_log import Report, finding, finding_at
from mt54x_ref.sese.plans import Plans
from mt54x_ref.sese.schema import BODIES, DEFINITIONS, HEADER, body_kind, namespace
from mt54x_ref.sese.tree import Element, XmlError, read_xml


@dataclass(slots=True)
class XmlCheck:
    type: str | None
    """The name of the message, such as `sese.023`, or None."""
    findings: list[Finding]
    checked: bool
    """False for another message, or a version that we do not read. Malformed XML counts as checked."""
    version: int | None = None
    """The version that the body was checked as."""
    _document: Document | Callable[[], Document] | None = None
    """A message that passed under a plan is read only if its elements are asked for."""

    @property
    def body(self) -> Element | None:
        return document.body if (document := self._read()) else None

    @property
    def header(self) -> Element | None:
        return document.header if (document := self._read()) else None

    def _read(self) -> Document | None:
        if callable(self._document):
            self._document = self._document()
        return self._document


def check_xml(
    text: str, first_line: int = 1, release: int | None = None, plans: Plans | None = None
) -> XmlCheck:
    """Read and check a message that starts at `first_line` of its file. Never raises for bad text.

    `release` decides which currencies are active. `plans` are those of earlier messages, in that release.
    """
    if plans and (plan := plans.passed_by(text)):
        return XmlCheck(plan.type, [], True, plan.version, partial(_document_in, text, first_line))
    try:
        root = read_xml(text, first_line)
    except XmlError as error:
        return XmlCheck(None, [finding(error.rule, error.cause, error.line, error.column)], checked=True)
    documents = find_documents(root)
    if len(documents) != 1:
        several = f"the XML holds {len(documents)} messages; give them one at a time"
        none = f"{quoted(root.name)} holds no {either(sorted(BODIES))}"
        return _unchecked(None, "xml.other-message", root, several if documents else none)
    return _check_document(documents[0], release, partial(plans.learn, text, root) if plans else None)


def _document_in(text: str, first_line: int) -> Document:
    (document,) = find_documents(read_xml(text, first_line))
    _start_paths(document)
    return document


def _start_paths(document: Document) -> None:
    document.body.parent = None
    if document.wrapper:
        document.wrapper.parent = None
    if header := document.header:  # Under a nameless parent, its paths start with AppHdr.
        header.parent = Element("", "", {}, header.line, header.column, 1, None, 1)


def _unchecked(type: str | None, rule: str, element: Element, reason: str) -> XmlCheck:
    element.parent = None
    return XmlCheck(type, [finding_at(rule, element, reason)], checked=False)


def _check_document(
    document: Document, release: int | None, learn: Callable[[Document, int, Report], None] | None
) -> XmlCheck:
    body, named = document.body, document.identifier
    type = document.type or (named.type if named else None)
    if type is None or type not in BODIES:
        reason = f"this is {named or quoted(body.name)}; only {either(sorted(BODIES), 'and')} are read"
        return _unchecked(type, "xml.other-message", body, reason)
    version = named.version if named and named.type == type else None
    oldest = min(DEFINITIONS[type].versions)
    if named and version is not None and (named.variant != "001" or version < oldest):
        what = f"variant {named.variant}" if named.variant != "001" else f"version {version:02}"
        reason = f"this is {named}, and {what} is not read; wanted: {type}.001.{oldest:02} or newer"
        return _unchecked(type, "xml.version", body, reason)
    _start_paths(document)
    if document.type is None:
        fault = finding_at("xml.missing-element", body, f"the Document of a {type} needs {BODIES[type]}")
        return XmlCheck(type, [fault], checked=True)
    used, report = _check_body(document, type, version, release)
    _check_wrapping(document, type, used, report)
    if document.header:
        report.take_over(_check_header(document.header, document))
    if learn and not report.findings:
        learn(document, used, report)
    findings = sorted(report.findings, key=lambda found: (found.line, found.column))
    return XmlCheck(type, findings, True, used, document)


def _check_body(
    document: Document, type: str, version: int | None, release: int | None
) -> tuple[int, Report]:
    """The version that was used, and its findings. Without a version, that is the first that fits best."""
    versions = DEFINITIONS[type].versions
    newer = version is not None and version > max(versions)
    reports, errors = {}, {}
    for each in versions if version is None else [min(version, max(versions))]:
        kind = body_kind(type, each)
        reports[each] = check_structure(
            document.body, kind, wrapper=document.wrapper, newer=newer, release=release
        )
        errors[each] = sum(found.severity is Severity.ERROR for found in reports[each].findings)
        if not errors[each]:
            break
    used = min(errors, key=errors.__getitem__)
    if used != version and (document.identifier is None or document.identifier.type == type):
        said = "the message names no version" if version is None else f"this is version {version:02}"
        message = f"{said}; it was checked as {type}.001.{used:02}"
        reports[used].add("xml.version-assumed", document.body, message)
    return used, reports[used]


def _check_header(header: Element, document: Document) -> Report:
    named, versions = identifier_in(header.namespace), DEFINITIONS[HEADER].versions
    if not named or (named.type, named.variant) != (HEADER, "001") or named.version not in versions:
        report = Report()
        known = f"{HEADER}.001.{min(versions):02} to .{max(versions):02}"
        report.add(
            "xml.not-checked", header, f"the header was not checked, as its namespace is none of {known}"
        )
        return report
    report = check_structure(header, body_kind(HEADER, named.version))
    if not named.is_named_by(header.namespace):
        report.add("xml.namespace", header, f"the namespace of AppHdr is {namespace(HEADER, named.version)}")
    said, actual = report.value(header, "MsgDefIdr"), document.identifier
    if said and actual and said != str(actual):
        message = f"MsgDefIdr is {quoted(said)}, but the message is a {actual}"
        report.add("xml.header-message", header.find_all("MsgDefIdr")[0], message)
    return report


def _check_wrapping(document: Document, type: str, version: int, report: Report) -> None:
    body, wrapper, named = document.body, document.wrapper, document.identifier
    misnamed = document.namespace and not (named and named.is_named_by(document.namespace))
    if misnamed or (named and named.type != type):
        found = f"the namespace {quoted(document.namespace, 80)}" if misnamed else named
        message = f"{body.name} does not belong to {found}; wanted: {namespace(type, version)} or the like"
        report.add("xml.namespace", body, message)
    elif wrapper and wrapper.namespace != body.namespace:
        report.add("xml.namespace", body, f"{body.name} is not in the namespace of its Document")
    if wrapper is None:
        return
    if wrapper.text:
        report.add("xml.stray-text", wrapper, f"Document has the text {quoted(wrapper.text)}")
    for child in wrapper.children:
        if child is not body:
            report.add(
                "xml.unknown-element", child, f"Document holds only {body.name}, not {quoted(child.name)}"
            )
