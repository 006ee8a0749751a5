"""Runs the command line in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout

import pytest

from symapsp._cli.app import main


def run(*arguments):
    """The exit status, the standard output and the standard error."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code, out.getvalue(), err.getvalue()


def facts(*arguments):
    """What a command that succeeds prints with --json."""
    status, out, err = run(*arguments, "--json")
    assert status == 0, err
    return json.loads(out, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))
