"""Judges a stream of messages in batches, in one process or several, with the same output either way."""

import gc
import signal
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.cli.inputs import Input
from mt54x_ref.cli.reports.output_format import Report
from mt54x_ref.cli.reports.tally import Tally
from mt54x_ref.inputs.origins import traced
from mt54x_ref.judging.judge import Judge
from mt54x_ref.markets.profile import Profile

# A small batch stays in the processor's cache. Only a large one is worth sending to another process.
_SMALL_BATCH, _LARGE_BATCH = 50_000, 400_000
_BATCH_MESSAGES = 1_000
# The pool's threads feed the workers, which would wait too long for a turn of the default 5 ms.
_THREAD_TURN_SECONDS = 0.0005

Judged = tuple[str, Tally]
"""A batch's part of the report, and its counts."""


@dataclass(frozen=True)
class Job:
    type: str | None
    profile: Profile | str | None
    release: int | None
    xsd: Path | None
    report: Report


class _BatchJudge:
    def __init__(self, job: Job) -> None:
        schema_check = None
        if job.xsd:
            from mt54x_ref.cli.xsd import UserSchema

            schema_check = UserSchema(job.xsd).check
        self.validate = Judge(job.type, job.profile, job.release, schema_check)
        self.report = job.report

    def __call__(self, batch: list[Input]) -> Judged:
        _, _, texts, lines, columns, origins = zip(*batch, strict=True)
        results = list(map(self.validate, texts, lines, columns))
        for index, message in enumerate(batch) if any(origins) else ():
            if origin := message.origin:  # A report shows what stands in the file.
                results[index] = traced(results[index], message.text, origin, message.line, message.column)
                batch[index] = message._replace(text=origin.text, origin=None)
        return "".join(map(self.report.entry, batch, results)), self.report.tally(batch, results)


def judge_all(messages: Iterable[Input], job: Job, processes: int) -> Iterator[Judged]:
    judge = _BatchJudge(job)
    batches = _batches(messages, _SMALL_BATCH if processes == 1 else _LARGE_BATCH)
    first = list(islice(batches, 2))
    if processes == 1 or len(first) < 2:
        return map(judge, chain(first, batches))
    return _in_parallel(chain(first, batches), job, judge, processes - 1)


def _batches(messages: Iterable[Input], characters: int) -> Iterator[list[Input]]:
    batch: list[Input] = []
    size = 0
    for message in messages:
        batch.append(message)
        size += len((message.origin or message).text)
        if size >= characters or len(batch) >= _BATCH_MESSAGES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _in_parallel(
    batches: Iterator[list[Input]], job: Job, judge: _BatchJudge, workers: int
) -> Iterator[Judged]:
    """This process reads for all, and judges a batch itself whenever the workers have enough to do."""
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    gc.freeze()  # Or the collector would touch, and so copy, every page that a forked worker shares.
    sys.setswitchinterval(_THREAD_TURN_SECONDS)
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(job,))
    pending: deque[Future[Judged]] = deque()
    try:
        for batch in batches:
            if sum(not future.done() for future in pending) <= 2 * workers:
                pending.append(pool.submit(_work, *zip(*batch, strict=True)))
            else:
                pending.append(Future())
                pending[-1].set_result(judge(batch))
            # Only a few batches are under way at once, which keeps memory flat.
            while pending and (pending[0].done() or len(pending) > 10 * workers):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor:
        raise Mt54xError("a worker process was ended from outside; try again with fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


_worker: list[_BatchJudge] = []


def _start_worker(job: Job) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the main process's to handle.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _worker.append(_BatchJudge(job))


def _work(*columns: tuple[Any, ...]) -> Judged:
    """A batch travels as columns, which pickle several times as fast as named tuples."""
    return _worker[0](list(map(Input, *columns)))
