"""`pixelgate schedule`: what the schedule will play."""

import json
import time
from typing import Annotated

import typer

from controller.commands.options import VenueFile
from controller.commands.terminal import fail, say

_MOST_DAYS = 3660


def schedule(
    file: VenueFile,
    first: Annotated[
        str | None,
        typer.Option("--from", metavar="DATE", help="Such as 2027-03-27.  [default: today]"),
    ] = None,
    days: Annotated[
        int, typer.Option(min=1, max=_MOST_DAYS, metavar="N", help="How many days.")
    ] = 7,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
) -> None:
    """Print what the schedule plays in the coming days."""
    from controller.commands.schedule_text import agenda_lines
    from controller.shows.agenda import DATE_RULE, Agenda, by_start, parse_date
    from controller.venue.faults import VenueError
    from controller.venue.load import load_venue

    day = None if first is None else parse_date(first)
    if first is not None and day is None:
        raise typer.BadParameter(f"use {DATE_RULE}", param_hint="--from")
    try:
        venue = load_venue(file)
    except VenueError as error:
        fail(error)
    agenda = Agenda(venue.programme, time.time(), day, days)
    items = sorted((each for each in agenda.items() if each.day >= agenda.days[0]), key=by_start)
    if as_json:
        typer.echo(json.dumps([item.described() for item in items], indent=2))
    else:
        say(*agenda_lines(agenda, items))
    concerns = ("schedule", "[site]")
    say(*(str(each) for each in venue.warnings if each.subject.startswith(concerns)), err=True)
