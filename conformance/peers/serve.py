"""The protocol loop of the Python peers' adapters."""

import json
import sys


def serve(answer, **capabilities):
    sys.stdin.readline()
    print(json.dumps({"protocol": 1, **capabilities}), flush=True)
    for line in sys.stdin:
        request = json.loads(line)
        try:
            reply = answer(request)
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps({"id": request["id"], **reply}), flush=True)
