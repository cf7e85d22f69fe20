"""`pixelgate password`: who may change things from the page and the API."""

import sys
from typing import Annotated

import typer

from controller.commands.options import VenueFile
from controller.commands.terminal import fail, piped_line
from controller.text import printable


def password(
    file: VenueFile,
    operator: Annotated[
        bool, typer.Option("--operator", help="The operator's password, not the admin's.")
    ] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Remove the password.")] = False,
) -> None:
    """Set a password for the page and the API. It holds at once, also for a running controller."""
    from controller.manager.web import passwords

    role: passwords.Role = "operator" if operator else "admin"
    if not file.is_file():
        fail(f"{file}: there is no such file. Name the venue file.")
    try:
        passwords.read_hashes(file)  # A damaged file is reported before anything is typed.
        roles = passwords.set_password(file, role, None if remove else _ask(role))
    except (passwords.PasswordFileError, passwords.UnfitPasswordError) as error:
        fail(error)
    kept = f"set, in {printable(passwords.password_file(file))}"
    typer.echo(f"The {role} password is {'removed' if remove else kept}.")
    if roles == ["operator"]:
        typer.echo("Until there is an admin password, the page cannot edit the venue.")


def _ask(role: str) -> str:
    if sys.stdin.isatty():
        return str(typer.prompt(f"New {role} password", hide_input=True, confirmation_prompt=True))
    return piped_line()
