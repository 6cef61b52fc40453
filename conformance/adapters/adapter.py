"""A starter adapter. Replace `read_fields` with a call to your own parser."""

import json
import re
import sys


def read_fields(message):
    text = message.replace("\r\n", "\n").split("{4:", 1)[-1].split("\n-}")[0].removesuffix("\n")
    pieces = re.split(r"(?:^|\n):(\d\d[A-Z]?):", text)
    return list(zip(pieces[1::2], pieces[2::2], strict=True))


def answer(request):
    if request["op"] == "start":
        return {"protocol": 1, "name": "python-starter", "version": "1.0", "levels": ["fields"]}
    if request["op"] == "parse":
        return {"fields": read_fields(request["message"])}
    return {"unsupported": request["op"]}


for line in sys.stdin:
    request = json.loads(line)
    try:
        reply = answer(request)
    except Exception as error:  # A fault of the parser. It never counts as a rejection.
        reply = {"error": repr(error)}
    if "id" in request:
        reply["id"] = request["id"]
    print(json.dumps(reply), flush=True)
