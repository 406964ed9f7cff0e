"""Call a program in any language: an argument a line in, and a result a line out.

A run that goes wrong fails the check. It is then repeated in parts, to find the argument.
"""

import contextlib
import math
import os
import queue
import re
import shlex
import subprocess
import threading
from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tabgen._common.errors import InputError, counted, quoted
from tabgen._common.files import base_name, without_directories
from tabgen._common.progress import Progress
from tabgen._common.workers.waiting import next_item
from tabgen.crosscheck.calling.answers import Floats, Lost, Numbers
from tabgen.crosscheck.calling.call_log import Called, CallLog
from tabgen.crosscheck.calling.processes import hang_after, how_it_ended, kill_session
from tabgen.crosscheck.options import Signature
from tabgen.engine.arguments import MAX_CHARACTERS
from tabgen.engine.number_formats import Format, Held, hold
from tabgen.reader.numerals import parse_real, two_parts
from tabgen.tabulation.exact_text import exact_text

# A failed run is repeated in this many parts. Each part that hangs costs the whole timeout.
_PARTS, _PARTS_AFTER_A_HANG = 2, 16
_PIPE_BYTES = 1 << 16
_BETWEEN_PARTS = re.compile(r"\s*[,;]\s*|\s+")
# Once the program has ended, output that its background children hold back is awaited this long.
_LINGERING_SECONDS = 1.0
_WINDOWS_WORD = re.compile(r'(?:\\\\|\\"|"(?:\\\\|\\"|[^"])*+"?|\S)+')
# Backslashes escape only before a quotation mark.
_WINDOWS_QUOTE = re.compile(r'(\\*)\1(\\?)"')


class _Run(NamedTuple):
    lines: list[bytes]
    # Why the lines cannot be trusted, if the program did not end with status 0.
    lost: Lost | None


def split_command(command: str) -> list[str]:
    """Split a command into words as this system's shell would."""
    try:
        words = split_as_windows(command) if os.name == "nt" else shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot split --run {quoted(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError("--run needs a command, such as ./si")
    return words


def split_as_windows(command: str) -> list[str]:
    """Split a command as Microsoft's C library does, where an apostrophe quotes nothing."""
    words = _WINDOWS_WORD.findall(command)
    return [_WINDOWS_QUOTE.sub(lambda m: m[1] + '"' * len(m[2]), word) for word in words]


def call(
    words: Sequence[str],
    timeout: float,
    signature: Signature,
    x: NDArray[Any],
    scalar: bool,
    progress: Progress,
) -> Called:
    runs = _Runs(words, signature, _as_texts(signature.format, x), progress)
    log = runs.as_a_whole(timeout) if len(x) > 1 and not scalar else runs.singly(timeout)
    # The report may be published, and the other words may hold a key or a directory.
    return log.outcome(base_name(words[0]), "program")


class _Runs(NamedTuple):
    words: Sequence[str]
    signature: Signature
    arguments: list[str]
    progress: Progress

    def singly(self, timeout: float) -> CallLog:
        rows = range(len(self.arguments))
        return self._in_pieces([rows[row : row + 1] for row in rows], timeout)

    def as_a_whole(self, timeout: float) -> CallLog:
        """Run the program once on all the arguments.

        If that fails, shorter lists find the argument at fault. They cannot make the check pass.
        """
        count = len(self.arguments)
        self.progress.start(f"waiting up to {timeout:.3g} s for each of the program's lines")
        run = _run(self.words, self.arguments, timeout)
        if len(run.lines) == count:
            log = CallLog(self.signature, count, self.progress)
            _record(log, self.signature, range(count), run)
            return log

        lost = run.lost or Lost(_miscount(self.signature, run.lines, count))
        log = self._in_pieces(_pieces(range(count), lost), timeout)
        advice = " If it is only slow, flush its output after each line, or raise --timeout."
        log.faults.insert(0, f"The program {lost.cause}.{advice if lost.is_hang else ''}")
        return log

    def _in_pieces(self, pieces: list[range], timeout: float) -> CallLog:
        """Run each piece, and split those that fail."""
        log = CallLog(self.signature, len(self.arguments), self.progress)
        pending = deque(pieces)
        while pending and not log.has_given_up:
            rows = pending.popleft()
            run = _run(self.words, self.arguments[rows.start : rows.stop], timeout)
            if len(run.lines) == len(rows):
                _record(log, self.signature, rows, run)
                continue

            lost = run.lost or Lost(_miscount(self.signature, run.lines, len(rows)))
            if len(rows) == 1:
                log.record(rows.start, lost)
            else:
                pending.extendleft(reversed(_pieces(rows, lost)))
        return log


def _pieces(rows: range, lost: Lost) -> list[range]:
    size = math.ceil(len(rows) / (_PARTS_AFTER_A_HANG if lost.is_hang else _PARTS))
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _as_texts(form: Format, x: NDArray[Any]) -> list[str]:
    """Write each argument as a decimal that reads back exactly in the format."""
    if x.dtype == complex:
        return [f"{z.real!r} {z.imag!r}" for z in x.tolist()]
    if form.fits_a_double:
        return list(map(repr, x.tolist()))

    def text(number: Held) -> str:
        is_exact = form.is_decimal and isinstance(number, Fraction)
        return exact_text(Fraction(number)) if is_exact else form.text(number)

    return list(map(text, x))


def _miscount(signature: Signature, lines: Sequence[bytes], count: int) -> str:
    cause = f"printed {counted(len(lines), 'line')} for {counted(count, 'argument')}"
    strays = (line for line in lines[:100] if isinstance(_parsed(signature, line), Lost))
    if (stray := next(strays, None)) is not None:
        cause += f", among them {quoted(without_directories(_decoded(stray)))}"
    return cause


def _record(log: CallLog, signature: Signature, rows: range, run: _Run) -> None:
    if (doubles := _plain_doubles(signature, run.lines)) is not None:
        log.record_many(rows, Floats(doubles, is_of_pair=False))
    else:
        log.record_many(rows, (_parsed(signature, line) for line in run.lines))
    if run.lost and not log.faults:
        log.faults.append(f"The program printed all its lines, and then {run.lost.cause}.")


def _plain_doubles(signature: Signature, lines: Sequence[bytes]) -> NDArray[Any] | None:
    """Read a program's lines quickly, as [part, row]; None if any needs the full `_parsed`."""
    form, parts, text = signature.format, len(signature.function.parts), b" ".join(lines)
    if not form.fits_a_double or b"_" in text or any(len(each.split()) != parts for each in lines):
        return None
    try:
        words = text.decode("ascii").split()
        doubles = np.array([float.fromhex(word) if "0x" in word else float(word) for word in words])
        doubles = doubles.reshape(len(lines), parts).T
    except (ValueError, OverflowError):
        return None
    return None if form.is_tie(doubles).any() or np.isinf(doubles).any() else doubles


def _parsed(signature: Signature, line: bytes) -> Numbers | Lost:
    text = _decoded(line)
    cells: Sequence[str] = [text]
    if signature.function.is_complex:
        cells = two_parts(text) or _BETWEEN_PARTS.split(text)
    numerals = [each for each in map(parse_real, cells) if each is not None]
    if len(numerals) == len(cells) == len(signature.function.parts):
        # No Fraction has the sign of a zero.
        return Numbers(tuple(hold(each) or float(each) for each in numerals))
    wanted = "two numbers" if signature.function.is_complex else "one number"
    return Lost(f"printed {quoted(without_directories(text))}, which is not {wanted}")


def _decoded(line: bytes) -> str:
    return line.decode("utf-8-sig", "replace").strip()


def _run(words: Sequence[str], arguments: Sequence[str], timeout: float) -> _Run:
    """Run the program once. It hangs if it neither reads nor prints for `timeout` seconds.

    `subprocess.run` would limit the whole run's time, keep any amount of output, and wait for the
    programs that this one leaves in the background.
    """
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(words, 0, stdin=pipe, stdout=pipe, start_new_session=True)
    except OSError as error:
        raise InputError(f"cannot run {words[0]}: {error.strerror or error}") from None

    # What it prints; b"" when it has read something or has ended; None at the end of its output.
    events: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
    content = "\n".join([*arguments, ""]).encode()
    threading.Thread(target=_feed, args=(process.stdin, content, events), daemon=True).start()
    threading.Thread(target=_drain, args=(process.stdout, events), daemon=True).start()
    threading.Thread(target=_watch, args=(process, events), daemon=True).start()

    output, line_count, lost = bytearray(), 0, None
    most_lines = 2 * len(arguments) + 100
    try:
        while (piece := _next_piece(process, events, timeout)) is not None:
            output += piece
            line_count += piece.count(b"\n")
            if line_count > most_lines or len(output) > 3 * MAX_CHARACTERS * (line_count + 100):
                return _Run([], Lost("printed far more than a result for each argument"))
        if status := process.wait(min(timeout, threading.TIMEOUT_MAX)):
            lost = Lost(how_it_ended(status))
    except (queue.Empty, subprocess.TimeoutExpired):
        lost = Lost(hang_after(timeout), is_hang=True)
    finally:
        kill_session(process)
        process.wait()

    *lines, last = bytes(output).split(b"\n")
    # Unless the program ended well, a last line without its end may be cut off.
    return _Run([*lines, last] if last and not lost else lines, lost)


def _next_piece(
    process: "subprocess.Popen[bytes]", events: "queue.SimpleQueue[bytes | None]", timeout: float
) -> bytes | None:
    """Wait for the next event. A background child may keep the output open after the program."""
    if process.returncode is None:
        return next_item(events, timeout)
    try:
        return next_item(events, _LINGERING_SECONDS)
    except queue.Empty:
        return None


def _watch(process: "subprocess.Popen[bytes]", events: "queue.SimpleQueue[bytes | None]") -> None:
    process.wait()
    events.put(b"")


def _feed(pipe: IO[bytes], content: bytes, events: "queue.SimpleQueue[bytes | None]") -> None:
    rest = memoryview(content)
    # A program that ends without reading everything is found out by what it prints.
    with contextlib.suppress(OSError), pipe:
        while rest:
            rest = rest[pipe.write(rest[:_PIPE_BYTES]) :]
            events.put(b"")


def _drain(pipe: IO[bytes], events: "queue.SimpleQueue[bytes | None]") -> None:
    with pipe:
        while piece := pipe.read(_PIPE_BYTES):
            events.put(piece)
    events.put(None)
