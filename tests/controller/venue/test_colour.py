import pytest

from controller.venue.faults import VenueError
from controller.venue.load import load_venue
from tests.controller.venue.files import faults, left, load, one_chain, rig, starts


def powered(*chains, **keys):
    return rig(*chains, supply=[{"name": "psu", "amps": 5, "chains": ["left"]} | keys])


REFUSED = {
    "gamma cannot be [1, 2]": rig(left(gamma=[1, 2])),
    "gamma has 4 colours, but the console sends 3": rig(left(gamma=[1, 2, 2, 2])),
    "which has no white": rig(left(extract_white=True)),
    "colour_temperature_k cannot be 27": rig(left(colour_temperature_k=27)),
    "loss_colour is missing": rig(left(on_loss="colour")),
    "loss_colour cannot be": rig(left(on_loss="colour", loss_colour=[256, 0, 0])),
    "loss_colour has 4 colours": rig(left(on_loss="colour", loss_colour=[1, 2, 3, 4])),
    'only with on_loss = "fade"': rig(left(loss_fade_s=2)),
    "on_loss cannot be": rig(left(on_loss="dim", loss_fade_s=2)),
    "there is no such file": rig(left(curve="absent.csv")),
    "curve does not go with gamma": rig(left(curve="c.csv", gamma=2)),
    'unknown chain "lefft". Did you mean "left"?': powered(left(), chains=["lefft"]),
    "unknown chip": powered(left(chip="nonesuch")),
    "amps cannot be 0": powered(left(), amps=0),
    "draw 0.3 A when dark, so 0.29 A leaves": powered(left(pixels=400, null_pixels=100), amps=0.29),
    "dithering takes up to 0.075 A": powered(left(pixels=510, dither=True), amps=0.35),
    'already on supply "a"': rig(
        left(), supply=[{"name": name, "amps": 5, "chains": ["left"]} for name in "ab"]
    ),
    "another supply has this name": rig(
        left(),
        left(name="right", port=2),
        supply=[{"name": "a", "amps": 5, "chains": [name]} for name in ("left", "right")],
    ),
}


@pytest.mark.parametrize("words", REFUSED)
def test_one_mistake_gets_one_fault(words):
    [fault] = faults(REFUSED[words])
    assert words in fault


def test_dither_on_a_16_bit_chip_is_only_a_warning():
    [warning] = load(rig(left(chip="ws2816", dither=True))).warnings
    assert "dither does nothing on the WS2816" in str(warning)


def test_the_name_of_a_counted_chain_stands_for_all_of_them():
    [supply] = load(powered(left(count=3), chains=["left", "left-2"])).supplies
    assert [chain.name for chain in supply.chains] == ["left-1", "left-2", "left-3"]


def test_a_pixel_whose_white_is_extracted_takes_three_channels():
    chain = one_chain(chip="sk6812w", extract_white=True, pixels=171)
    assert starts(chain)[-2:] == [(1, 508), (2, 1)]


def curve(folder, data, **keys):
    (folder / "c.csv").write_bytes(data)
    (folder / "venue.toml").write_text(rig(left(curve="c.csv", **keys)))
    return load_venue(folder / "venue.toml").chains[0].colour.curve


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "0,0\n50,0.25\n100,1",
        "Bühne, 2nd of May\r\n\r\nin;cd/m²\r\n0;0;\r\n0,5;2,5;\r\n1;10;\r\n;;\r\n",
        '"in","out"\r"0","0"\r"2","1"\r"4","4"\r',
        "# measured\n0\t0\n1\t1e2 # half\n2\t400\n",
        "  0   0\n  1   1\n  2   4\n",
        "in,out,remark\n0,0,dark\n1,1,50% measured\n2,4,full; see log\n",
        "0;0\n1;1;dim, warm\n2;4\n",
        "0 0 off\n1 1\n2 4 full, at last\n",
    ],
)
def test_a_curve_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    found = curve(tmp_path, text.encode(encoding))
    assert (found.inputs, found.outputs) == ((0, 0.5, 1), ((0, 0.25, 1),))


def test_a_heading_says_which_column_is_which(tmp_path):
    found = curve(tmp_path, b"G,Red (lux),out_b,DMX\n0,0,0,0\n1,2,4,255")
    assert (found.inputs, found.outputs) == ((0, 1), ((0, 0.5), (0, 0.25), (0, 1)))


def test_a_last_column_of_remarks_is_no_colour(tmp_path):
    found = curve(tmp_path, b"DMX,B,G,R,Notes\n0,0,0,0,off\n9,2,2,4,\n255,4,4,4,white")
    assert found.outputs == ((0, 1, 1), (0, 0.5, 1), (0, 0.5, 1))


BAD_CURVES = {
    'line 1: "0 lx" is not a level': b"0,0,0 lx,0 lx\n1,1,1 lx,1 lx",
    "fewer than two rows": b"",
    "not a text file": b"PK\3\4\0\0",
    "larger than 4,000,000 bytes": b"0" * 4_000_001,
    "line 1: the line is too long": b"0" * 200_000,
    "line 1: black would not be dark": b"0,1\n1,2",
    "line 1: the number of columns is 3": b"0,0,0\n1,1,1",
    "line 2: the number of columns is 3, not 2": b"0,0\n1,0,5\n2,1",
    'line 2: "nan" is not a level': b"0,0\n1,nan",
    'line 2: "-1" is not a level': b"0,0\n1,-1",
    'line 2: "65,535" is not a level': b'0,0\n1,"65,535"',
    "line 3: the input does not rise, or an output falls": b"0,0\n1,5\n2,4",
    "line 1: the heading is not one input": b"in,lux,R,G,B\n0,0,0,0,0\n1,1,1,1,1",
    "but the heading has 4": b"in,R,G,B\n0,0\n1,1",
    "every output is 0": b"0,0\n1,0",
    "no column for white": b"0,0,0,0\n1,1,1,1",
}


@pytest.mark.parametrize("words", BAD_CURVES)
def test_a_bad_curve_is_refused_with_its_line(tmp_path, words):
    with pytest.raises(VenueError, match=words):
        curve(tmp_path, BAD_CURVES[words], chip="sk6812w")
