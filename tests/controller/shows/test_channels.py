import pytest

from controller.errors import ShowError
from controller.venue.faults import VenueError
from tests.controller.rehearsal import venue
from tests.controller.shows.files import fseq

RGB = 'chip = "ws2811"; '
DDP = RGB + "universe = ; ddp_offset = "
FRAME = [n % 251 for n in range(2000)]


def channels(first, count=3):
    """The levels of the sequence's channels, counted from 1 as xLights does."""
    return FRAME[first - 1 : first - 1 + count]


@pytest.fixture
def played(shows, theatre):
    def play(*chains, extra="", data=None):
        (shows / "song.fseq").write_bytes(data or fseq([FRAME]))
        show = theatre(*chains, extra=extra)
        show.do("play", "song")
        return [list(show.wire(port + 1)) for port in range(len(chains))]

    return play


def test_universes_have_510_channels_from_the_lowest_that_is_patched(played):
    chains = (RGB + "universe = 10", RGB + "universe = 12; channel = 4")
    assert played(*chains) == [channels(1), channels(1024)]


@pytest.mark.parametrize("size", [480, 510, 512])
def test_a_chains_universe_size_is_the_sequences(played, size):
    assert played(RGB + f"pixels = 400; universe_size = {size}") == [channels(1, 1200)]


def test_rgbw_pixels_fill_universes_of_512(played):
    assert played('chip = "sk6812w"; order = "RGBW"; pixels = 200') == [channels(1, 800)]


def test_ddp_keeps_the_channel_numbers(played):
    assert played(DDP + "1000; pixels = 200") == [channels(1001, 600)]


def test_a_map_places_each_controller_of_a_larger_display(played):
    extra = """
    [[shows.map]]
    first_channel = 101
    channels = 303
    universe = 7
    universe_size = 300
    [[shows.map]]
    first_channel = 1201
    ddp_offset = 500
    """
    chains = (RGB + "universe = 8; pixels = 2", DDP + "497; pixels = 10")
    assert played(*chains, extra=extra) == [
        channels(401) + [0] * 3,
        [0] * 3 + channels(1201, 27),
    ]


@pytest.mark.parametrize("packing", ["none", "zstd", "zlib"])
def test_sparse_ranges_keep_their_places(played, packing):
    data = fseq([[1, 2, 3, 4, 5, 6]], packing, ranges=[(3, 3), (510, 3)])
    assert played(RGB + "pixels = 2", RGB + "universe = 2", data=data) == [
        [0, 0, 0, 1, 2, 3],
        [4, 5, 6],
    ]


def test_a_sequence_for_another_controller_says_so(played):
    with pytest.raises(ShowError, match=r"nothing for the universes.*shows\.map"):
        played(DDP + "50000")


@pytest.mark.parametrize(
    ("keys", "why"),
    [("channels = 3", "universe is missing"), ("universe = 1\nddp_offset = 0", "does not go")],
)
def test_a_map_needs_one_place(keys, why):
    with pytest.raises(VenueError, match=why):
        venue(RGB, extra=f"[[shows.map]]\n{keys}")
