"""One adapter process: lines in, lines out, and its end with all its children."""

import contextlib
import os
import queue
import signal
import subprocess
import sys
import threading
import time

MAX_REPLY_BYTES = 4 * 1024 * 1024
STDERR_TAIL_BYTES = 2000
_POLL_SECONDS = 0.2


class ProcessError(Exception):
    """The process gave no usable line."""


class Process:
    """The pipes are served by threads, so that no blocked read or write can outlast a deadline."""

    def __init__(self, arguments: list[str]) -> None:
        # PYTEST_CURRENT_TEST holds the id of the running case, which would give the answer away.
        environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST_")}
        pipe = subprocess.PIPE
        self._child = subprocess.Popen(
            arguments, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, start_new_session=True
        )
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._stderr = b""
        self._listener = threading.Thread(target=self._keep_stderr_tail, daemon=True)
        self._listener.start()
        threading.Thread(target=self._converse, daemon=True).start()

    def exchange(self, line: bytes, timeout: float) -> bytes:
        """Send a line and return the next one. Raises ProcessError or TimeoutError."""
        self._requests.put(line)
        reply = self._await_reply(timeout)
        if len(reply) > MAX_REPLY_BYTES:
            raise ProcessError(f"wrote more than {MAX_REPLY_BYTES >> 20} MB without ending the line")
        if not reply:
            raise ProcessError(self._how_it_ended())
        return reply

    def end(self, grace: float = 0) -> str:
        """Close its input, end it and its children, and return the last of its standard error."""
        self._requests.put(None)
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(grace)
        finally:
            self._kill_group()
        self._child.wait()
        self._listener.join(1)
        return self._stderr.decode(errors="replace").strip()

    def _await_reply(self, timeout: float) -> bytes:
        deadline = time.monotonic() + timeout
        was_dead = False
        while (left := deadline - time.monotonic()) > 0:
            with contextlib.suppress(queue.Empty):
                return self._replies.get(timeout=min(left, _POLL_SECONDS))
            if was_dead:
                return b""
            # A child of the adapter may hold the pipe open after the adapter itself has died.
            was_dead = self._child.poll() is not None
        raise TimeoutError

    def _how_it_ended(self) -> str:
        try:
            status = self._child.wait(1)
        except subprocess.TimeoutExpired:
            return "closed its standard output"
        return f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"

    def _kill_group(self) -> None:
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._child.pid)], capture_output=True)
        else:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)

    def _converse(self) -> None:
        stdin, stdout = self._child.stdin, self._child.stdout
        assert stdin and stdout
        with contextlib.suppress(OSError), stdout, stdin:
            while (line := self._requests.get()) is not None:
                # An adapter that has stopped reading may still have said why.
                with contextlib.suppress(OSError):
                    stdin.write(line)
                    stdin.flush()
                self._replies.put(stdout.readline(MAX_REPLY_BYTES + 1))

    def _keep_stderr_tail(self) -> None:
        assert self._child.stderr
        with self._child.stderr as stream:
            while chunk := os.read(stream.fileno(), 65536):
                self._stderr = (self._stderr + chunk)[-STDERR_TAIL_BYTES:]
