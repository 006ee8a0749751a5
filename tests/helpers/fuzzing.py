"""Seeded mutation of valid files: each input must end in an answer or in a clear error.

For a longer search than the suite's, set SYMAPSP_FUZZ to a factor on the number of inputs.
"""

import os
import random
import re
import signal
import tempfile
import traceback
import warnings
from pathlib import Path

import psutil
import pytest

from explicit import InputError, LimitError

NUMBERS = [b"0", b"1", b"2", b"-1", b"007", b"1.5", b"1,5", b"1e999", b"nan", b"inf", b"-inf"]
NUMBERS += [b"%d" % n for n in (2**31, 10**12, 2**53 + 1, 2**63, -(2**63), 10**400)]
NUMBERS += [b"9" * 5000, "²".encode(), "٣".encode()]
MARKS = [bytes([byte]) for byte in b"\n\r\t ,;|:=#%*\"'\\()[]{}<>&-.\x00\x1b\x1c\x85\xff"]
MARKS += [mark.encode() for mark in "\ufeff\u00a0\u2028İ"]
LONGEST_MESSAGE = 2000


def mutants(sample, count, *, seed=0, words=()):
    """Yield `count` copies of the bytes `sample`, each with up to four random changes."""
    chance = random.Random(seed)
    words = [*MARKS, *re.findall(rb"\w+", sample)[:200], *map(_as_bytes, words)]
    for _ in range(count):
        data = sample
        for _ in range(chance.choice((1, 1, 1, 2, 2, 4))):
            data = _mutate(data, chance, words)
        yield data


def fuzz(parse, sample, *, count=200, seed=0, words=(), also=(), seconds=10, megabytes=1024):
    """Fail unless `parse(data)` answers or refuses each mutant of the valid file `sample`.

    A refusal is an InputError, a LimitError or one of `also`, with a short printable message.
    `words` are further pieces to insert. The mutants run in a forked process, where each may
    take `seconds` of CPU time, and all may add `megabytes` to the address space.
    """
    if not hasattr(os, "fork"):
        pytest.skip("the caps on time and memory need fork")
    sample = _as_bytes(sample)
    count *= int(os.environ.get("SYMAPSP_FUZZ", "1"))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        parse(sample)
        latest, fault = Path(folder, "input"), Path(folder, "fault")
        if (child := os.fork()) == 0:
            status = 1
            try:
                _cap_memory(megabytes)
                for data in mutants(sample, count, seed=seed, words=words):
                    latest.write_bytes(data)
                    _cap_time(seconds)
                    _attempt(parse, data, (InputError, LimitError, *also))
                status = 0
            except BaseException:
                fault.write_text(traceback.format_exc()[-4000:], errors="replace")
            finally:
                os._exit(status)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status:
            late = -status in (signal.SIGPROF, signal.SIGALRM)
            death = "It passed the cap on time." if late else f"It ended with status {status}."
            cause = fault.read_text() if fault.exists() else death
            pytest.fail(f"On the input {_shown(latest.read_bytes())}\n{cause}", pytrace=False)


def _attempt(parse, data, refusals):
    try:
        parse(data)
    except refusals as error:
        message = str(error)
        assert 0 < len(message) <= LONGEST_MESSAGE, f"a message of {len(message)} characters"
        assert message.replace("\n", "").isprintable(), f"control characters in {message!r}"


def _cap_time(seconds):
    """The signals' default action ends the process, even inside compiled code."""
    for number in (signal.SIGPROF, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.setitimer(signal.ITIMER_REAL, 20 * seconds)  # for a wait that uses no CPU


def _cap_memory(megabytes):
    import resource

    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    cap = psutil.Process().memory_info().vms + megabytes * 2**20
    if psutil.LINUX and not 0 <= hard < cap:
        resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _mutate(data, chance, words):
    """Cut the file into bytes, tokens or lines, and change one piece."""
    cut = chance.choice((rb"(?s).", rb"\w+|\W", rb"\w+|\W", rb".*\n|.+"))
    # A window keeps the cost of a change independent of the size of the file.
    start = chance.choice((0, chance.randrange(len(data) + 1))) if len(data) > 2000 else 0
    pieces = re.findall(cut, data[start : start + 2000]) or [b""]
    rest = data[start + 2000 :]
    at, other = (chance.randrange(len(pieces)) for _ in range(2))
    match chance.randrange(10):
        case 0:
            del pieces[at : at + chance.choice((1, 1, 3))]
        case 1:
            pieces.insert(at, pieces[other])
        case 2:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        case 3:
            pieces, rest = pieces[:at], b""
        case 4:
            pieces[at] = chance.randbytes(1)
        case 5:
            pieces[at] = chance.choice(words)
        case 6:
            pieces.insert(at, chance.choice(words))
        case 7:  # long runs and deep nesting
            run = b"".join(pieces[at : at + chance.choice((1, 1, 2, 3))])
            pieces.insert(at, run * chance.choice((2, 30, 1 + 5000 // (len(run) + 1))))
        case _:
            numeric = [i for i, piece in enumerate(pieces) if piece.isdigit()]
            pieces[chance.choice(numeric or [at])] = chance.choice(NUMBERS)
    return data[:start] + b"".join(pieces) + rest


def _as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def _shown(data):
    """Spell the bytes as a Python expression, with long runs folded."""
    parts = re.finditer(rb"(?s)(.{1,80}?)\1{29,}|.", data[:20_000])
    folded = ((part[1], len(part[0]) // len(part[1])) if part[1] else part[0] for part in parts)
    terms, plain = [], b""
    for part in folded:
        if isinstance(part, bytes):
            plain += part
        else:
            terms, plain = [*terms, repr(plain), f"{part[0]!r} * {part[1]}"], b""
    return " + ".join([*terms, repr(plain)]) + " ..." * (len(data) > 20_000)
