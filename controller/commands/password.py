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
        hashes = passwords.read_hashes(file)
        hashes.pop(role, None)
        if not remove:
            typed = _ask(role)
            if not passwords.SHORTEST <= len(typed) <= passwords.LONGEST:
                fail(f"Use from {passwords.SHORTEST} to {passwords.LONGEST} characters.")
            if any(passwords.matches(typed, stored) for stored in hashes.values()):
                fail("The other role has this password. Choose another: it decides the role.")
            hashes[role] = passwords.hashed(typed)
        passwords.write_hashes(file, hashes)
    except passwords.PasswordFileError as error:
        fail(error)
    except OSError as error:
        fail(f"{passwords.password_file(file)} cannot be written: {error.strerror}.")
    kept = f"set, in {printable(passwords.password_file(file))}"
    typer.echo(f"The {role} password is {'removed' if remove else kept}.")
    if list(hashes) == ["operator"]:
        typer.echo("Until there is an admin password, the page cannot edit the venue.")


def _ask(role: str) -> str:
    if sys.stdin.isatty():
        return str(typer.prompt(f"New {role} password", hide_input=True, confirmation_prompt=True))
    return piped_line()
