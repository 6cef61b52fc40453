"""Looks with atheris for input that breaks a reader. tests/test_properties.py tries seeded inputs."""

import argparse
import subprocess
import sys
from pathlib import Path

from scripts.upkeep.fuzzing import files, guides, messages, tables
from scripts.upkeep.wrapping import as_bytes

ROOT = Path(__file__).parents[2]
TARGETS = messages.TARGETS | files.TARGETS | tables.TARGETS | guides.TARGETS


def fuzz(reader: str, seconds: int) -> None:
    """Runs in a process of its own, which libFuzzer ends."""
    import atheris

    check, seeds, longest = TARGETS[reader]
    folder = ROOT / "build/fuzz" / reader
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    for number, data in enumerate(map(as_bytes, seeds())):
        check(data)  # Loads what is imported on first use, so that it is instrumented too.
        (folder / f"corpus/seed-{number}").write_bytes(data)
    atheris.instrument_all()
    limits = [f"-max_total_time={seconds}", "-timeout=10", f"-max_len={longest}", "-rss_limit_mb=1024"]
    atheris.Setup(["fuzz", str(folder / "corpus"), f"-artifact_prefix={folder}/", *limits], check)
    atheris.Fuzz()


def main() -> None:
    parser = argparse.ArgumentParser(description="An input that fails is saved under build/fuzz.")
    parser.add_argument("readers", nargs="*", help=f"{', '.join(TARGETS)}; by default all")
    parser.add_argument("--seconds", type=int, default=60, help="for each reader")
    arguments = parser.parse_args()
    readers = arguments.readers or list(TARGETS)
    if unknown := set(readers) - TARGETS.keys():
        parser.error(f"there is no reader {min(unknown)}")
    if len(readers) == 1:
        fuzz(readers[0], arguments.seconds)
    command = [sys.executable, "-m", "scripts.upkeep.fuzz", f"--seconds={arguments.seconds}"]
    failed = [reader for reader in readers if subprocess.run([*command, reader]).returncode]
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
