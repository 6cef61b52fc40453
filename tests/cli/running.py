"""Runs the command line: within the test's process where that will do, else in one of its own."""

import json
import subprocess
import sys

from click.testing import CliRunner

from mt54x_ref.cli.main import mt54x

COMMAND = [sys.executable, "-m", "mt54x_ref"]


def run(*arguments, input=None):
    return CliRunner().invoke(mt54x, list(map(str, arguments)), input=input, catch_exceptions=False)


def judged(data, *arguments):
    """The JSON lines for standard input, and the notes."""
    result = run("validate", "-", "--format", "jsonl", *arguments, input=data)
    return [json.loads(line) for line in result.stdout.splitlines()], result.stderr


def spawn(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)
