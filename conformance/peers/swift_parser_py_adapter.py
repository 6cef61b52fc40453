"""swift-parser-py splits fields. It does not nest, type, write or validate them."""

from importlib.metadata import version

from serve import serve
from swift_parser_py.swift_parser import SwiftParser

parser = SwiftParser()


def answer(request):
    if "{1:" not in request["message"]:
        return {"unsupported": "the library reads whole FIN messages, not block 4 alone"}
    try:
        fields = parser.process(request["message"])["block4"]["fields"]
    except ValueError as error:
        return {"refused": str(error)}
    return {"fields": [[field["type"] + field["option"], field["fieldValue"]] for field in fields]}


serve(
    answer,
    name="swift-parser-py",
    version=version("swift-parser-py"),
    url="https://pypi.org/project/swift-parser-py/",
    levels=["fields"],
)
