"""Small files that show what real shows and workspaces have in them."""

import pytest

from controller.exchange.importing.convert import convert
from controller.shows.channels import Target
from controller.shows.show_file import opened
from tests.controller.exchange.importing.files import PANEL, addresses, noted
from tests.controller.shows.files import fseq

CASES = PANEL.parents[1] / "imports"


def offsets(first, pixels):
    return list(range(first, first + 3 * pixels, 3))


def channels(universe, first, pixels):
    return [(universe, channel) for channel in offsets(first, pixels)]


@pytest.mark.parametrize(
    ("case", "ports"),
    [
        ("uneven-strands", [offsets(0, 48) + offsets(144, 10), offsets(174, 20)]),
        ("overlap-on-port", [offsets(0, 12) + offsets(36, 5)]),
        ("after-image", [offsets(1, 10), offsets(31, 30), offsets(300, 5)]),
        ("flood-on-port", [[0, *offsets(3, 10)]]),
        ("generic-rgb.qxw", [channels(1, 1, 4)]),
        ("panel-mode-default.qxw", [channels(1, 1, 10)]),
    ],
)
def test_every_led_reads_the_channels_that_the_program_sends_it(case, ports):
    assert [addresses(chain) for chain in convert(CASES / case).venue.chains] == ports


def test_a_model_that_is_dropped_or_shifts_others_is_listed():
    assert noted(convert(CASES / "overlap-on-port"), '"Ring B": left out', '"Ring A"')
    assert noted(convert(CASES / "flood-on-port"), '"Flood"', 'port of "Roof"')


def test_a_star_on_a_dimmed_tree_is_dimmed_with_it():
    imported = convert(CASES / "false-brightness-note")
    assert imported.venue.chains[0].colour.brightness == 0.3
    assert not noted(imported, "brightness")


def test_one_address_is_one_controller_though_another_lies_between():
    venue = convert(CASES / "address-twice", "192.0.2.1").venue
    assert {chain.name: addresses(chain) for chain in venue.chains} == {
        "Roof": channels(1, 1, 10),
        "Door": channels(2, 1, 30),
    }
    assert venue.shows.spans == ((0, 510, 0, 510), (1020, 510, 512, 510))


@pytest.mark.parametrize("case", ["null-controller", "serial-controller", "no-controller"])
def test_a_show_that_uses_no_network_still_plays_its_sequences(tmp_path, case):
    imported = convert(CASES / case)
    assert [(chain.name, chain.port, addresses(chain)) for chain in imported.venue.chains] == [
        ("Roof", 1, channels(1, 1, 10)),
        ("Door", 2, channels(1, 31, 30)),
    ]
    assert noted(imported, "addresses were chosen")
    (tmp_path / "song.fseq").write_bytes(fseq([range(120)]))
    with opened(tmp_path / "song.fseq", "song") as song:
        target = Target((1,), imported.venue.shows.spans)
        assert next(song.frames(lambda: target)).slots[0, :120].tolist() == list(range(120))
