"""The README and docs/, held against the program."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from controller.commands.main import app
from controller.effects.catalogue import EFFECTS
from controller.venue import schema
from controller.venue.load import parse_venue
from controller.venue.tables import Table, keys_of

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)

BOARD = '[[board]]\nname = "wall"\ndriver = "virtual"\n'
CHAIN = """[[chain]]
name = "left"
board = "{}"
port = 1
chip = "ws2816"
pixels = 10
universe = 1
"""

LISTENERS = "`[http]`, `[artnet]`, `[sacn]`, `[ddp]`"
SECTIONS_OF_TABLE = {
    schema.HttpTable: [LISTENERS],
    schema.ArtNetTable: [LISTENERS],
    schema.SacnTable: [LISTENERS],
    schema.OscTable: ["`[osc]`"],
    schema.MqttTable: ["`[mqtt]`"],
    schema.BoardTable: ["`[[board]]`"],
    schema.ChainTable: ["`[[chain]]`"],
    schema.MatrixTable: ["`[[matrix]]`", "`[[chain]]`"],
    schema.PanelTable: ["`[[matrix]]`"],
    schema.SupplyTable: ["`[[supply]]`"],
    schema.LookTable: ["`[[look]]`"],
    schema.PlaylistTable: ["`[[playlist]]`"],
    schema.EntryTable: ["`[[playlist]]`"],
    schema.ShowsTable: ["`[shows]`"],
    schema.MapTable: ["`[shows]`"],
    schema.SiteTable: ["`[site]`"],
    schema.WindowTable: ["`[[schedule]]`"],
    schema.ChipTable: ["`[[chip]]`"],
}


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))


def sections(name):
    """The text under each second-level heading."""
    parts = re.split(r"(?m)^## (.*)$", prose(ROOT / "docs" / name))
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.*)$", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and anchor of each relative link."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        name, _, anchor = link.partition("#")
        yield (page.parent / name).resolve() if name else page, anchor


def examples():
    for page in PAGES:
        texts = re.findall(r"(?s)```toml\n(.*?)```", page.read_text("utf-8"))
        for number, text in enumerate(texts, 1):
            yield pytest.param(text, id=f"{page.name}-{number}")


def unnamed(keys, text):
    """A key is named as `key`, or as a table: `[key]`, `[[key]]` or `[[other.key]]`."""
    return {key for key in keys if not re.search(rf"`{key}`|`\[+(\w+\.)?{key}\]+`", text)}


def options(command):
    for parameter in command.params:
        if parameter.opts[0].startswith("-"):
            yield parameter.secondary_opts or parameter.opts
    for subcommand in getattr(command, "commands", {}).values():
        yield from options(subcommand)


@pytest.mark.parametrize("text", list(examples()))
def test_a_venue_example_loads_without_a_warning(text, tmp_path):
    """A fragment is given what it lacks: a board, a chain, and the shows that it names."""
    if "[[board]]" not in text:
        text += BOARD
    if "[[chain]]" not in text and "[[matrix]]" not in text:
        text += CHAIN.format(re.search(r'\[\[board\]\]\s+name = "(.*?)"', text)[1])
    (tmp_path / "shows").mkdir()
    for show in re.findall(r'_show = "(.*?)"', text):
        (tmp_path / "shows" / f"{show}.scene").touch()
    assert [str(each) for each in parse_venue(text, tmp_path / "venue.toml").warnings] == []


def test_the_reference_names_every_key():
    tables = [kind for kind in vars(schema).values() if isinstance(kind, type(Table))]
    keys = {key for kind in tables for key in keys_of(kind)}
    assert unnamed(keys, prose(ROOT / "docs/venue-file.md")) == set()


@pytest.mark.parametrize("table", SECTIONS_OF_TABLE)
def test_a_key_is_named_where_its_table_is_described(table):
    reference = sections("venue-file.md")
    text = "".join(reference[heading] for heading in SECTIONS_OF_TABLE[table])
    assert unnamed(keys_of(table), text) == set()


def test_every_command_and_option_is_described():
    described = sections("commands.md")
    commands = get_command(app).commands
    assert described.keys() == commands.keys()
    missing = [
        (name, spellings)
        for name, command in commands.items()
        for spellings in options(command)
        if not any(re.search(rf"{each}(?![\w-])", described[name]) for each in spellings)
    ]
    assert missing == []


def test_the_gallery_shows_every_effect():
    row = r"(?m)^\| `(\w+)` \| !\[.*\]\(gallery/\1\.png\) \| (.*) \|$"
    rows = re.findall(row, prose(ROOT / "docs/looks.md"))
    assert rows == [(effect.name, effect.summary) for effect in EFFECTS.values()]


def test_every_make_target_is_listed():
    targets = re.search(r"(?m)^\.PHONY:(.*)", (ROOT / "Makefile").read_text("utf-8"))[1].split()
    listed = re.findall(r"(?m)^\| `make (\w+)`", prose(ROOT / "docs/development.md"))
    assert set(listed) == set(targets)


@each_page
def test_links_lead_to_a_file_and_a_heading(page):
    broken = [
        (file.name, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


@each_page
def test_paths_in_the_project_exist(page):
    folders = "benchmarks|controller|deploy|firmware|outputs|protocols|tests"
    paths = re.findall(rf"`((?:{folders})/[\w./-]*)`", prose(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_readme_links_to_every_page():
    readme, *others = PAGES
    assert {page.resolve() for page in others} <= {file for file, _ in links(readme)}
