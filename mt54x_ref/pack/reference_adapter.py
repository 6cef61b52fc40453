"""The reference as an adapter: `python -m mt54x_ref.pack.reference_adapter [--release YEAR]`."""

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import mt54x_ref
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Finding, Result, Severity, Verdict
from mt54x_ref.fin.field import Field, plain_parts, write_value
from mt54x_ref.fin.message import Sequence
from mt54x_ref.inputs.framing import frames
from mt54x_ref.lifecycle.confirmation import confirm
from mt54x_ref.markets.own_guides import Shelf, read_file
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.cases import LEVELS
from mt54x_ref.pack.protocol import PROTOCOL, SYNTAXES, TYPES, Json
from mt54x_ref.settlement.conversion import convert
from mt54x_ref.standard.releases import RELEASES

_ITEM = re.compile(r"\{([0-9A-Z]{3}):?([^{}]*)\}")


def answer(request: Json) -> Json:
    """The reply to a request, less its id."""
    if "profile_file" in request:
        request = request | {"profile": _profile_in(request["profile_file"])}
    try:
        return _OPERATIONS[request["op"]](request)
    except ConversionError as error:
        return {"refused": str(error)}


@cache
def _profile_in(file: str) -> Profile:
    # The runner has shown the profile's warnings already.
    path = Path(file)
    return Shelf.around(path).sources(read_file(path)).profile


def result_of(request: Json) -> Result:
    options = {key: request.get(key) for key in ("type", "profile", "release")}
    return mt54x_ref.validate(request["message"], **options)


def judgement(verdict: Verdict, findings: Iterable[Finding]) -> Json:
    found = list(findings)
    codes = [each.swift_code for each in found if each.swift_code and each.severity is Severity.ERROR]
    return {"verdict": verdict.value, "codes": codes, "rules": [finding.rule for finding in found]}


def _start(request: Json) -> Json:
    return {
        "protocol": PROTOCOL,
        "name": "mt54x-ref",
        "version": version("mt54x-ref"),
        "levels": list(LEVELS),
        "syntaxes": list(SYNTAXES),
        "types": list(TYPES),
        "profiles": ["*"],
        "rule_ids": True,
        **({"release": request["release"]} if "release" in request else {"takes_release": True}),
    }


def _parse(request: Json) -> Json:
    message = mt54x_ref.parse(request["message"])
    parts = (plain_parts(field.tag, field.value) for field in message.fields)
    return {
        "fields": [[field.tag, field.value] for field in message.fields],
        "tree": _children(message.root),
        "values": [{"index": index, "parts": each} for index, each in enumerate(parts) if each],
    }


def _children(sequence: Sequence) -> list[dict[str, Any]]:
    return [
        {"tag": child.tag, "value": child.value}
        if isinstance(child, Field)
        else {"sequence": child.name, "children": _children(child)}
        for child in sequence.children
    ]


def _header(request: Json) -> Json:
    message = mt54x_ref.parse(request["message"])
    blocks = message.blocks
    if "1" not in blocks or not message.type:
        return {"refused": "the message lacks block 1 or block 2"}
    own, application = blocks["1"][3:15], blocks["2"]
    is_input = application.startswith("I")
    # In an output message, block 1 has the receiver, and the sender is in the input reference.
    sender, receiver = (own, application[4:16]) if is_input else (application[14:26], own)
    header = {
        "type": message.type,
        "direction": "input" if is_input else "output",
        "sender": sender[:8] + sender[9:],
        "receiver": receiver[:8] + receiver[9:],
        "block3": [list(item) for item in _ITEM.findall(blocks.get("3", ""))],
        "trailers": [list(item) for item in _ITEM.findall(blocks.get("5", ""))],
    }
    return {"header": header}


def _batch(request: Json) -> Json:
    return {"messages": [frame.text for frame in frames([request["message"]]) if frame.is_message]}


def _compose(request: Json) -> Json:
    fields = (f":{field['tag']}:{write_value(field['tag'], field['parts'])}" for field in request["fields"])
    return {"message": "\n".join(fields).replace("\n", "\r\n")}


def _write(request: Json) -> Json:
    return {"message": str(mt54x_ref.parse(request["message"]))}


def _validate(request: Json) -> Json:
    result = result_of(request)
    return judgement(result.verdict, result.findings)


def _convert(request: Json) -> Json:
    type, release = request.get("type"), request.get("release")
    return {"message": convert(request["message"], to=request["to"], type=type, release=release).text}


def _confirm(request: Json) -> Json:
    confirmation = confirm(
        request["message"],
        date=date.fromisoformat(request["date"]),
        quantity=Decimal(request["quantity"]) if "quantity" in request else None,
        type=request.get("type"),
        profile=request.get("profile"),
        release=request.get("release"),
    )
    return {"message": confirmation.text}


_OPERATIONS: dict[str, Callable[[Json], Json]] = {
    "start": _start,
    "parse": _parse,
    "header": _header,
    "batch": _batch,
    "write": _write,
    "compose": _compose,
    "validate": _validate,
    "market": _validate,
    "convert": _convert,
    "confirm": _confirm,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="The reference as an adapter of the conformance pack.")
    parser.add_argument("--release", type=int, choices=RELEASES, help="follow this standards release alone")
    release = parser.parse_args().release
    for line in sys.stdin:
        request = json.loads(line) | ({"release": release} if release else {})
        try:
            reply = answer(request)
        except Exception as error:  # The runner reports it as a crash, with this text.
            reply = {"error": repr(error)}
        if "id" in request:
            reply["id"] = request["id"]
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
