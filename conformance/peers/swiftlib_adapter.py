"""swiftlib splits and writes any MT. Its validator has no table for MT540-547, so no verdict is declared."""

from importlib.metadata import version

from serve import serve
from swiftlib import mt
from swiftlib.exceptions import ParseError


def answer(request):
    if "{4:" not in request["message"]:
        return {"unsupported": "the library reads whole FIN messages, not block 4 alone"}
    try:
        message = mt.parse(request["message"])
    except ParseError as error:
        return {"refused": str(error)}
    if request["op"] == "write":
        return {"message": message.to_swift()}
    return {"fields": [[field.tag, field.value] for field in message.block4.fields]}


serve(
    answer,
    name="swiftlib",
    version=version("swiftlib"),
    url="https://pypi.org/project/swiftlib/",
    levels=["fields", "write"],
)
