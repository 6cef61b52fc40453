"""Runs the pack in other processes while the pages are made: on the reference, and on a flawed sample."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.pack.results import Results, load_results
from mt54x_ref.site import addresses

NO_REPORT = """<!doctype html>
<html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,"><title>No report in this build</title>
<p id="cases">This is a quick build, which does not run the conformance pack.
<code>mt54x site -o DIR</code> includes the report.
"""


class Report:
    """Making one starts the runs, so whoever makes one calls `close`."""

    def __init__(self, guide: Path | None = None) -> None:
        """With the folder of a guide, only the reference is run, and on that guide's cases."""
        self._reference = _Run(f"--guide={guide}") if guide else _Run("--strict")
        self._sample = None if guide else SampleRun()

    def save_to(self, site: Path) -> Results:
        """Waits for the runs, and puts their reports in the site. Returns the reference's results."""
        if self._sample:
            self._sample.save_to(site)
        return self._reference.finish(site / addresses.REPORT, 0, "the reference did not pass its pack")

    def close(self) -> None:
        self._reference.close()
        if self._sample:
            self._sample.close()


class _Run:
    def __init__(self, *options: str) -> None:
        self._folder = TemporaryDirectory(prefix="mt54x-report-")
        # -P keeps files in the user's folder from standing in for modules.
        command = [sys.executable, "-P", "-m", "mt54x_ref", "conformance", "-o", self._folder.name, *options]
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"PATH": path},
        )

    def finish(self, report: Path, due_status: int, complaint: str) -> Results:
        """Waits for the run, and copies the report and its companions."""
        said = self._process.communicate()[0].decode(errors="replace")
        output = Path(self._folder.name)
        results = load_results(output / "results.json") if (output / "results.json").exists() else None
        if self._process.returncode != due_status or not results or results.stopped:
            last_words = "\n".join(said.splitlines()[-40:-1] or said.splitlines())
            raise Mt54xError(f"{complaint}; see `mt54x conformance`:\n{last_words}")
        report.parent.mkdir(parents=True, exist_ok=True)
        for file in output.iterdir():
            shutil.copyfile(file, report.with_name(file.name))
        return results

    def close(self) -> None:
        self._process.terminate()
        self._process.wait()
        self._folder.cleanup()


class SampleRun(_Run):
    def __init__(self) -> None:
        # The report repeats this command, so it names the interpreter without the path of the build machine.
        adapter = [Path(sys.executable).name, "-B", "-P", "-m", "mt54x_ref.pack.flawed_adapter"]
        super().__init__("--adapter", shlex.join(adapter))

    def save_to(self, site: Path) -> Results:
        return self.finish(site / addresses.SAMPLE_REPORT, 1, "the flawed sample did not fail as it should")
