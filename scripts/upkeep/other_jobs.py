"""The benchmark's jobs beside the validation of MT: each against its yardstick, and at a larger size."""

import csv
import datetime
import statistics
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from tabulate import tabulate

from mt54x_ref.fin.envelope import header_type
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, INSTRUCTIONS
from scripts.upkeep.settlement_day import SettlementDay
from scripts.upkeep.timing import MT54X, SEPARATOR, SWIFTLIB, Command, Run, measure, speed_up
from scripts.upkeep.traffic import Traffic

SCHEMAS = ("sese.023.001.11.xsd", "sese.025.001.11.xsd")
_LXML = """
import sys
from lxml import etree
instruction, confirmation = (etree.XMLSchema(etree.parse(name)) for name in sys.argv[2:])
for data in open(sys.argv[1], "rb").read().split(b"<?xml")[1:]:
    root = etree.fromstring(b"<?xml" + data)
    (instruction if "sese.023" in root.tag else confirmation).assertValid(root)
"""
_PARTS = f"""
import sys
from mt54x_ref import parse
rest, file = "", open(sys.argv[1], newline="")
while chunk := file.read(65536):
    *texts, rest = (rest + chunk).split({SEPARATOR!r})
    for text in texts:
        print("fields", len([field.parts for field in parse(text).fields]))
"""
_XML_START, _MT_START = b"<?xml", b"{1:"


@dataclass(frozen=True)
class Job:
    arguments: str
    input: str
    """The name of its file, which says what is in it."""
    yardstick: str
    result: bytes
    """How the first line of each result starts."""
    least: float
    """The share of the messages that must give a result. 2% of the traffic is broken."""
    size: float = 1
    """As a share of the usual size."""
    program: Command = (MT54X,)
    title: str = ""


JOBS = {
    "parts": Job(
        "",
        "traffic.fin",
        "swiftlib",
        b"fields",
        1,
        program=(sys.executable, "-c", _PARTS),
        title="parse() with every field's parts",
    ),
    "parse": Job("parse --format jsonl", "traffic.fin", "swiftlib", b'{"format"', 1),
    "convert": Job("convert --to sese", "traffic.fin", "swiftlib", _XML_START, 0.9),
    "xml": Job(
        "validate --format jsonl",
        "traffic.xml",
        "lxml",
        b'{"format"',
        1,
        title="validate --format jsonl, of XML",
    ),
    # A trade has about three messages.
    "reconcile": Job("reconcile --format jsonl", "day.fin", "validate", b"{", 0.2),
    "confirm": Job("confirm --date 2026-10-30", "instructions.fin", "", _MT_START, 0.9, size=0.1),
    "build": Job("build", "trades.csv", "", _MT_START, 1, size=0.1),
}


class Bench:
    def __init__(self, folder: Path, peer_python: str, senders: int, xsd: Path | None) -> None:
        self._folder, self._peer_python, self._senders, self._xsd = folder, peer_python, senders, xsd

    def report(self, names: list[str], usual: int, rounds: int, times: int) -> None:
        print(f"\nMedian of {rounds} alternating rounds; one run at the larger size\n")
        rows = []
        for name in names:
            job = JOBS[name]
            size = round(usual * job.size)
            title = job.title or job.arguments
            rows.append(
                [
                    title,
                    *self._compared(job, size, rounds),
                    *(self._alone(job, size * times) if times else ()),
                ]
            )
        figures = ("Messages", "A second", "Peak MB")
        headers = ("Job", *figures, "Ratio (range)", *(figures if times else ()))
        print(tabulate(rows, headers, "github", disable_numparse=True))

    def _compared(self, job: Job, size: int, rounds: int) -> list[str]:
        (file, count), ours, theirs = self._input(job.input, size), [], []
        yardstick = self._yardstick(job, file)
        for _ in range(rounds):
            if yardstick:
                theirs.append(measure(yardstick, self._folder / "output"))
            ours.append(self._run(job, file, count, size))
        ratio = "not measured: give --xsd" if job.yardstick else ""
        return [*_figures(ours, count), f"{speed_up(theirs, ours)} to {job.yardstick}" if theirs else ratio]

    def _alone(self, job: Job, size: int) -> list[str]:
        file, count = self._input(job.input, size)
        return _figures([self._run(job, file, count, size)], count)

    def _yardstick(self, job: Job, file: Path) -> Command | None:
        if job.yardstick == "swiftlib":
            return [self._peer_python, "-c", SWIFTLIB, file]
        if job.yardstick == "lxml" and self._xsd:
            return [sys.executable, "-c", _LXML, file, *(self._xsd / name for name in SCHEMAS)]
        return [MT54X, "validate", "--format", "jsonl", file] if job.yardstick == "validate" else None

    def _run(self, job: Job, file: Path, count: int, size: int) -> Run:
        # What `convert` writes is the input of the job on XML.
        output = self._folder / (f"{size}-traffic.xml" if job is JOBS["convert"] else "output")
        run = measure([*job.program, *job.arguments.split(), file], output)
        if (results := _count(output, job.result)) < job.least * count:
            sys.exit(f"{job.title or job.arguments}: only {results:,} results for {count:,} messages")
        return run

    def _input(self, name: str, size: int) -> tuple[Path, int]:
        """The file, which is made once, and how many messages it has."""
        file = self._folder / f"{size}-{name}"
        if name == "traffic.xml":
            if not file.exists():
                self._run(JOBS["convert"], *self._input("traffic.fin", size), size)
            return file, _count(file, _XML_START)
        if not file.exists():
            with file.open("w", newline="") as stream:
                if name == "trades.csv":
                    csv.writer(stream).writerows(_trades(Traffic(self._senders), size))
                else:
                    stream.writelines(text + SEPARATOR for text in self._messages(name, size))
        return file, size

    def _messages(self, name: str, size: int) -> Iterable[str]:
        if name == "instructions.fin":
            endless = Traffic(self._senders).messages(sys.maxsize)
            return islice((text for text in endless if header_type(text) in INSTRUCTIONS), size)
        return (SettlementDay if name == "day.fin" else Traffic)(self._senders).messages(size)


def _trades(traffic: Traffic, count: int) -> Iterator[list[object]]:
    """The header, and trades in the traffic's instruments between its banks."""
    dice = traffic.random
    columns = "type reference trade_date settlement_date isin quantity account place agent client"
    yield [*columns.split(), "currency", "amount", "sender", "receiver"]
    for number in range(count):
        type, (field, _, (_, currency, place, _)) = (
            dice.choice(INSTRUCTIONS),
            dice.choice(traffic.instruments),
        )
        traded = datetime.date(2026, 10, 1) + datetime.timedelta(dice.randrange(20))
        cash = [currency, f"{dice.randrange(1, 10**8)}.{dice.randrange(100):02}"]
        yield [
            *(type, f"REF{number:012}", traded, traded + datetime.timedelta(2), field.split()[1]),
            *(dice.randrange(1, 10**6), dice.choice(traffic.accounts), place, *dice.sample(traffic.banks, 2)),
            *(cash if type in AGAINST_PAYMENT else ["", ""]),
            *dice.sample(traffic.banks, 2),
        ]


def _count(file: Path, start: bytes) -> int:
    with file.open("rb") as lines:
        return sum(line.startswith(start) for line in lines)


def _figures(runs: list[Run], count: int) -> list[str]:
    rate = count / statistics.median(run.seconds for run in runs)
    return [f"{count:,}", f"{rate:,.0f}", f"{max(run.megabytes for run in runs):.0f}"]
