"""The command line. Each command imports what it needs when it runs, so that all start quickly."""

import io
import os
import sys
from typing import Annotated

import typer

from controller.commands.boards import boards
from controller.commands.check import check
from controller.commands.demo import demo
from controller.commands.doctor import doctor
from controller.commands.export import export
from controller.commands.flash import flash
from controller.commands.identify import identify
from controller.commands.import_ import import_
from controller.commands.init import init
from controller.commands.password import password
from controller.commands.run import run
from controller.commands.scan import scan
from controller.commands.schedule import schedule
from controller.commands.send import send
from controller.commands.show import show
from controller.commands.status import status
from controller.commands.zone import zone

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    demo,
    flash,
    boards,
    identify,
    init,
    check,
    schedule,
    run,
    status,
    doctor,
    password,
    scan,
    send,
):
    app.command()(command)
app.command("import")(import_)
app.add_typer(export, name="export")
app.add_typer(show, name="show")
app.add_typer(zone, name="zone")


def _print_version(wanted: bool) -> None:
    if wanted:
        from controller.release import VERSION

        typer.echo(f"pixelgate {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """An LED display controller: Art-Net and sACN in, pixel chains on USB boards out."""


def main() -> None:
    # numpy would start a thread for each core, for linear algebra that we never do.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A name that the terminal's encoding lacks must not end a command.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="pixelgate")
