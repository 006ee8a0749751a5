"""The `symapsp` command: its subcommands, and what their failures mean for the exit status."""

import io
import sys
import warnings
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from symapsp._cli import status, supervisor
from symapsp._cli.bottleneck import bottleneck
from symapsp._cli.catalog import catalog
from symapsp._cli.compare import compare
from symapsp._cli.components import components
from symapsp._cli.explore import explore
from symapsp._cli.path import path
from symapsp._cli.solve import solve
from symapsp._cli.sweep import sweep
from symapsp._cli.tsp import tsp


class _Commands(TyperGroup):
    def invoke(self, context: Any) -> Any:
        """Keep from Typer what it would end in silence, or with the status that means no."""
        try:
            return super().invoke(context)
        except (KeyboardInterrupt, BrokenPipeError, EOFError) as error:
            supervisor.leave(status.explain(error))


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
    epilog="Exit status: 0 done, 1 the answer is no, 2 bad input, 3 a limit was reached.",
)

app.command()(solve)
app.command()(explore)
app.command()(path)
app.command()(components)
app.command()(compare)
app.command()(sweep)
app.command("list")(catalog)
app.command()(bottleneck)
app.command()(tsp)


def _print_version(asked: bool) -> None:
    if asked:
        from symapsp import __version__

        print(f"symapsp {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """All-pairs shortest paths: symbolic on huge regular graphs, compiled on listed ones."""


def main(arguments: list[str] | None = None) -> None:
    """Run the command line and exit with its status.

    With `arguments`, the process is the caller's, so the work is not forked off and supervised.
    """
    supervisor.allow(arguments is None and sys.stdout is sys.__stdout__ is not None)
    if arguments is None and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = status.warn
            app(arguments, prog_name="symapsp")
    except SystemExit as stop:
        supervisor.leave(status.flushed(stop.code))
    except (Exception, KeyboardInterrupt) as error:
        supervisor.leave(status.flushed(status.explain(error)))
