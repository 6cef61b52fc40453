"""Times whole `mt54x` processes, each beside its yardstick, on the same file in the same run."""

import argparse
import filecmp
import os
import platform
import statistics
import sys
import tempfile
from pathlib import Path

from tabulate import tabulate

from mt54x_ref.fin.envelope import cut
from mt54x_ref.standard.shapes import Shapes
from scripts.upkeep import other_jobs
from scripts.upkeep.timing import MT54X, SEPARATOR, SWIFTLIB, Command, Run, measure, speed_up
from scripts.upkeep.traffic import Traffic

_VALIDATE = "validate"


def write_traffic(path: Path, count: int, senders: int) -> int:
    """Gives the number of different message shapes in it."""
    shapes, shape_of = set(), Shapes().__getitem__
    with path.open("w", newline="") as file:
        for text in Traffic(senders).messages(count):
            file.write(text + SEPARATOR)
            head, fields, _ = cut(text)
            shapes.add(hash((head[33:36], *map(shape_of, fields))))
    return len(shapes)


def validate(file: Path, *options: str) -> Command:
    return [MT54X, "validate", "--format", "jsonl", *options, file]


def compare(peer_python: str, folder: Path, count: int, senders: int, rounds: int) -> None:
    day = folder / "day.fin"
    shapes = write_traffic(day, count, senders)
    print(f"{count:,} messages of {shapes:,} shapes; median of {rounds} alternating rounds\n")
    commands = {
        "swiftlib mt.parse": [peer_python, "-c", SWIFTLIB, day],
        "standard alone": validate(day),
        "--profile ubs-us/dtc": validate(day, "--profile", "ubs-us/dtc"),
        "--profile smpg": validate(day, "--profile", "smpg"),
        "--profile cs-2021": validate(day, "--profile", "cs-2021"),
        "--profile cs-2021 --jobs 2": validate(day, "--profile", "cs-2021", "--jobs", "2"),
    }
    runs: dict[str, list[Run]] = {name: [] for name in commands}
    outputs = {name: folder / f"output{number}" for number, name in enumerate(commands)}
    peer, *_, single, double = commands
    for _ in range(rounds):
        for name, command in commands.items():
            runs[name].append(measure(command, outputs[name], one_core=name != double))
            if name != peer:
                require_results(outputs[name], count)
        if not filecmp.cmp(outputs[single], outputs[double], shallow=False):
            sys.exit("--jobs 2 changed the output")
    rows = [
        (
            name,
            f"{count / statistics.median(run.seconds for run in found):,.0f}",
            speed_up(runs[peer], found),
            f"{max(run.megabytes for run in found):.0f}",
        )
        for name, found in runs.items()
    ]
    headers = ("Run", "Messages a second", "Ratio to swiftlib (range)", "Peak MB")
    print(tabulate(rows, headers, "github", disable_numparse=True))
    print(f"\n--jobs 2 against one job: {speed_up(runs[single], runs[double])}, with identical output")


def require_results(output: Path, count: int) -> None:
    with output.open("rb") as results:
        if sum(1 for _ in results) != count:
            sys.exit(f"{output.name}: not every message got a result")


def time_validation(folder: Path, options: argparse.Namespace) -> None:
    compare(options.peer_python, folder, options.messages, options.senders, options.rounds)
    file, output = folder / "other.fin", folder / "output"
    write_traffic(file, 1, 1)
    times = [measure(validate(file, "--profile", "cs-2021"), output).seconds for _ in range(11)]
    require_results(output, 1)
    print(f"One message, with a profile: {statistics.median(times):.2f} s")
    if options.large:
        write_traffic(file, options.large, options.senders)
        for jobs in ("1", "2"):
            run = measure(
                validate(file, "--profile", "cs-2021", "--jobs", jobs), output, one_core=jobs == "1"
            )
            require_results(output, options.large)
            figures = f"{options.large / run.seconds:,.0f} a second, {run.megabytes:.0f} MB at the peak"
            print(f"{options.large:,} messages, --jobs {jobs}: {figures}")


def main() -> None:
    jobs = (_VALIDATE, *other_jobs.JOBS)
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("peer_python", help=argparse.SUPPRESS)
    parser.add_argument("--only", nargs="+", choices=jobs, default=jobs, help="the jobs to time")
    parser.add_argument("--senders", type=int, default=50, help="each has its own habits, and so its shapes")
    group = parser.add_argument_group("validate")
    group.add_argument("--messages", type=int, default=100_000)
    group.add_argument("--rounds", type=int, default=5)
    group.add_argument("--large", type=int, default=1_000_000, help="messages in the memory run; 0 for none")
    group = parser.add_argument_group("the other jobs")
    group.add_argument("--other-messages", type=int, default=20_000, help="the usual size")
    group.add_argument("--other-rounds", type=int, default=3)
    group.add_argument("--times", type=int, default=10, help="the size of the memory run; 0 for none")
    group.add_argument("--xsd", type=Path, metavar="DIR", help=f"holds {' and '.join(other_jobs.SCHEMAS)}")
    options = parser.parse_args()
    for name in other_jobs.SCHEMAS if options.xsd else ():
        if not (options.xsd / name).is_file():
            parser.error(f"{options.xsd} has no {name}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    if _VALIDATE in options.only:
        with tempfile.TemporaryDirectory() as name:
            time_validation(Path(name), options)
    if others := [job for job in other_jobs.JOBS if job in options.only]:
        with tempfile.TemporaryDirectory() as name:
            bench = other_jobs.Bench(Path(name), options.peer_python, options.senders, options.xsd)
            bench.report(others, options.other_messages, options.other_rounds, options.times)


if __name__ == "__main__":
    main()
