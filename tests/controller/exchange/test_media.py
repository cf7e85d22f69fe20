"""Clips made by PyAV, converted, and played through to the line bytes."""

import asyncio
import struct
import subprocess
import sys
import tracemalloc
import zlib
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
import pytest

from controller.errors import ShowError
from controller.exchange.media.convert import convert
from controller.venue.load import parse_venue
from tests.controller.commands.cli import one_chain, pixelgate
from tests.controller.rehearsal import venue
from tests.controller.shows.conftest import Theatre
from tests.controller.shows.files import read_tape

RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
QUARTERS = [[RED, GREEN], [BLUE, WHITE]]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def clip(name, frames, codec="png", pix_fmt=None, rate=10, times=None, prepare=None):
    frames = [np.asarray(each, getattr(each, "dtype", np.uint8)) for each in frames]
    deep, (height, width, colours) = frames[0].dtype == np.uint16, frames[0].shape
    form = {3: ("rgb24", "rgb48be"), 4: ("rgba", "rgba64be")}[colours][deep]
    with av.open(name, "w") as container:
        stream = container.add_stream(codec, rate=rate)
        stream.width, stream.height, stream.pix_fmt = width, height, pix_fmt or form
        if prepare:
            prepare(stream)
        for number, pixels in enumerate(frames):
            frame = av.VideoFrame.from_ndarray(pixels, format=form)
            frame.pts = times[number] if times else number
            container.mux(stream.encode(frame))
        container.mux(stream.encode())
    return Path(name)


def enlarged(pixels, times):
    return np.array(pixels, np.uint8).repeat(times, axis=0).repeat(times, axis=1)


def wall(width, height, keys=""):
    table = f'[[matrix]]\nname = "m"\nboard = "wall"\nport = 1\nchip = "ws2812"\n{keys}\n'
    board = '[[board]]\nname = "wall"\ndriver = "virtual"\n'
    text = f"{board}{table}universe = 1\nwidth = {width}\nheight = {height}\n"
    return parse_venue(text, Path("venue.toml"))


def frames_of(source, where, **options):
    made = convert(source, where, "made", replace=True, **options)
    return read_tape(Path(f"shows/made.{made.kind}").read_bytes())


def colours(source, where, **options):
    """Of the first frame, as the console would send them in universe 1."""
    slots = frames_of(source, where, **options)[0][1][1] + [0] * 512
    return [tuple(slots[3 * n : 3 * n + 3]) for n in range(sum(c.pixels for c in where.chains))]


def on_the_line(source, *chains):
    convert(source, venue(*chains), "made")
    theatre = Theatre(*chains)
    theatre.do("play", "made", loop=True, over_console=False)
    theatre.play(1.05)
    asyncio.run(theatre.playback.close())
    return theatre


def test_a_16_bit_png_reaches_the_line_with_every_bit():
    pixels = np.array([[(0x1234, 0x0001, 0xFFFF), (0x8000, 0x00FF, 0xFFFE)]], np.uint16)
    theatre = on_the_line(clip("a.png", [pixels]), "pixels = 2; depth = 16; fine_first = true")
    assert theatre.wire().hex(" ", 2) == "0001 1234 ffff 00ff 8000 fffe"  # green comes first


def test_a_gif_keeps_its_timing_and_loops_on_the_line():
    frames = [enlarged([[colour]], 4) for colour in (WHITE, BLACK, WHITE)]
    gif = clip("a.gif", frames, "gif", "gray", times=[0, 1, 4])
    theatre = on_the_line(gif, 'chip = "ws2812"; universe = ; ddp_offset = 600')
    changes = [(at, green) for at, green in theatre.looks() if at > 0]
    assert changes[:3] == [(0.1, 0), (0.4, 255), (0.6, 0)]


@pytest.mark.parametrize(
    ("name", "codec", "pix_fmt"),
    [
        ("a.mp4", "libx264", "yuv420p"),
        ("a.mov", "prores_ks", "yuv422p10le"),
        ("a.mov", "prores_ks", "yuva444p10le"),
        ("a.webm", "libvpx-vp9", "yuv420p"),
        ("a.avi", "mjpeg", "yuvj420p"),
        ("a.ts", "mpeg2video", "yuv420p"),
        ("a.mkv", "ffv1", "yuv444p"),
    ],
)
def test_a_video_becomes_a_recording_of_its_length_and_colours(name, codec, pix_fmt):
    video = clip(name, [enlarged(QUARTERS, 64)] * 25, codec, pix_fmt, rate=25)
    assert np.allclose(colours(video, wall(2, 2)), [RED, GREEN, BLUE, WHITE], atol=6)
    times = [at for at, _ in frames_of(video, wall(2, 2))]
    assert times == pytest.approx([n / 25 for n in range(26)], abs=0.002)


@pytest.mark.parametrize(
    ("name", "codec", "pix_fmt"),
    [("a.tiff", "tiff", "rgb24"), ("a.bmp", "bmp", "bgr24"), ("a.webp", "libwebp", "yuv420p")],
)
def test_an_image_is_known_by_its_content_and_becomes_a_scene(name, codec, pix_fmt):
    image = clip(name, [enlarged(QUARTERS, 64)], codec, pix_fmt).rename("100%d ü.dat")
    assert np.allclose(colours(image, wall(2, 2)), [RED, GREEN, BLUE, WHITE], atol=6)
    assert Path("shows/made.scene").exists()


def test_a_videos_white_is_full_and_its_black_is_off():
    video = clip("a.mkv", [enlarged([[WHITE, BLACK]], 16)] * 2, "ffv1", "yuv420p")
    assert on_the_line(video, "pixels = 2; depth = 16").wire() == b"\xff" * 6 + bytes(6)


def test_hd_video_that_names_no_colours_is_read_as_bt_709():
    red = np.concatenate(
        [np.full((n, 16), v, np.uint8) for n, v in ((720, 63), (180, 102), (180, 240))]
    )
    Path("a.y4m").write_bytes(b"YUV4MPEG2 W16 H720 F25:1 C420\nFRAME\n" + red.tobytes())
    assert np.allclose(colours(Path("a.y4m"), wall(1, 1)), [RED], atol=1)


@pytest.mark.parametrize("times", [1, 7])
@pytest.mark.parametrize(
    "keys", ["", "wiring = { snake = true }", "place = { rectangle = [[0, 0], [9, 1]] }"]
)
def test_pixel_art_of_a_matrixs_shape_arrives_pixel_for_pixel(times, keys):
    art = np.random.default_rng(1).integers(0, 256, (5, 8, 3), np.uint8)
    found = colours(clip("a.png", [enlarged(art, times)]), wall(8, 5, keys), fit="stretch")
    assert np.array_equal(found, art.reshape(-1, 3))


def test_fine_stripes_that_move_are_a_steady_grey():
    stripes = np.tile(np.array([[WHITE, BLACK]], np.uint8), (300, 500, 1))
    video = clip("a.mov", [np.roll(stripes, n, axis=1) for n in range(4)])
    frames = frames_of(video, venue("pixels = 30"))
    levels = [level for _, universes in frames for level in universes.get(1, ())]
    assert len(levels) >= 90
    assert np.allclose(levels, 127.5, atol=4)


@pytest.mark.parametrize(
    ("fit", "expected"),
    [
        ("fill", [GREEN, GREEN, GREEN]),
        ("fit", [BLACK, (85, 85, 85), BLACK]),
        ("stretch", [(85, 85, 85)] * 3),
    ],
)
def test_a_square_flag_is_fitted_to_a_wide_wall(fit, expected):
    flag = clip("a.png", [[[RED] * 3, [GREEN] * 3, [BLUE] * 3]])
    assert colours(flag, wall(3, 1), fit=fit) == expected


def test_wide_pixels_are_drawn_wide():
    def anamorphic(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(2)

    video = clip("a.mov", [enlarged([[WHITE]], 16)] * 2, prepare=anamorphic)
    assert colours(video, wall(2, 1), fit="fit") == [WHITE, WHITE]


@pytest.mark.parametrize(
    ("anticlockwise", "expected"),
    [
        (90, [GREEN, WHITE, RED, BLUE]),
        (180, [WHITE, BLUE, GREEN, RED]),
        (-90, [BLUE, RED, WHITE, GREEN]),
    ],
)
def test_a_phones_video_is_turned_upright(anticlockwise, expected):
    video = clip("a.mov", [QUARTERS] * 2, prepare=lambda s: s.set_display_rotation(anticlockwise))
    assert colours(video, wall(2, 2)) == expected


@pytest.mark.parametrize(
    ("orientation", "expected"),
    [
        (2, [GREEN, RED, WHITE, BLUE]),
        (5, [RED, BLUE, GREEN, WHITE]),
        (6, [BLUE, RED, WHITE, GREEN]),
    ],
)
def test_a_photograph_is_turned_as_its_exif_says(orientation, expected):
    photo = clip("a.jpg", [enlarged(QUARTERS, 32)], "mjpeg", "yuvj444p")
    exif = b"Exif\0\0MM\0*" + struct.pack(">IHHHIHHI", 8, 1, 0x112, 3, 1, orientation, 0, 0)
    data = photo.read_bytes()
    photo.write_bytes(data[:2] + b"\xff\xe1" + struct.pack(">H", len(exif) + 2) + exif + data[2:])
    assert np.allclose(colours(photo, wall(2, 2)), expected, atol=4)


def test_what_is_transparent_is_dark_whatever_colour_it_hides():
    logo = clip("a.png", [[[(*RED, 255), (*GREEN, 0), (*WHITE, 51), (*WHITE, 51)]]])
    assert colours(logo, wall(2, 1), fit="stretch") == [
        pytest.approx((127.5, 0, 0), abs=1),
        (51, 51, 51),
    ]


@pytest.mark.parametrize(
    ("name", "codec", "pix_fmt"),
    [("a.webm", "libvpx-vp9", "yuva420p"), ("a.mov", "prores_ks", "yuva444p10le")],
)
def test_a_videos_alpha_counts_too(name, codec, pix_fmt):
    video = clip(name, [enlarged([[(*WHITE, 255), (*WHITE, 0)]], 32)] * 3, codec, pix_fmt)
    assert np.allclose(colours(video, wall(2, 1)), [WHITE, BLACK], atol=2)


def test_a_photograph_with_a_second_picture_behind_it_is_still_a_scene():
    photo = clip("a.jpg", [enlarged([[WHITE]], 16)], "mjpeg", "yuvj444p")
    photo.write_bytes(photo.read_bytes() * 2 + b"and a clip")
    assert frames_of(photo, wall(1, 1)) == [(0, {1: [*WHITE]})]


def test_a_phones_tiled_image_is_refused_by_name():
    video = clip("a.mp4", [enlarged(QUARTERS, 16)], "libx264", "yuv420p")
    video.write_bytes(video.read_bytes().replace(b"mp41", b"mif1", 1))
    with pytest.raises(ShowError, match="Save it as a JPEG"):
        frames_of(video, wall(2, 2))


def test_a_zone_gets_the_whole_picture_and_the_rest_none():
    zones = '[[zone]]\nname = "bar"\nchains = ["b"]\n'
    hotel = venue("pixels = 9", "pixels = 2; universe = 5; reverse = true", extra=zones)
    picture = clip("a.png", [[[RED, BLUE]]])
    assert frames_of(picture, hotel, zone="bar") == [(0, {5: [*RED, *BLUE]})]
    with pytest.raises(ShowError, match='Did you mean "bar"'):
        frames_of(picture, hotel, zone="Bar")


def test_grouped_leds_get_their_mean_and_an_rgbw_chip_no_white():
    picture = clip("a.png", [[[(200, 0, 0), (100, 0, 0), BLUE, BLUE]]])
    strip = venue('chip = "sk6812-rgbw"; pixels = 4; group = 2')
    assert frames_of(picture, strip) == [(0, {1: [150, 0, 0, 0, *BLUE]})]


def test_a_long_video_takes_no_more_memory_than_a_short_one():
    noise = np.random.default_rng(1).integers(0, 256, (7, 48, 64, 3), np.uint8)
    peaks = []
    for count in (10, 10, 200):
        video = clip("a.mov", [noise[n % 7] for n in range(count)])
        tracemalloc.start()
        at_last = []
        convert(
            video,
            wall(32, 24),
            "made",
            replace=True,
            progress=lambda _, keep=at_last: keep.append(tracemalloc.get_traced_memory()[0]),
        )
        tracemalloc.stop()
        peaks.append(max(at_last))
    assert peaks[2] < peaks[1] + 100_000


def huge_png():
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    head = chunk(b"IHDR", struct.pack(">IIBBBBB", 10_000, 10_000, 1, 0, 0, 0, 0))
    rows = chunk(b"IDAT", zlib.compress(bytes(1251 * 10_000)))
    return b"\x89PNG\r\n\x1a\n" + head + rows + chunk(b"IEND", b"")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("empty.mp4", b""),
        ("notes.txt", b"Doors at seven.\n" * 200),
        ("list.mp4", b"ffconcat version 1.0\nfile a.png\n"),
        ("huge.png", huge_png()),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_is_no_picture_is_refused_and_the_old_show_stays(name, data):
    before = frames_of(clip("a.png", [QUARTERS]), wall(2, 2))
    Path(name).write_bytes(data)
    with pytest.raises(ShowError, match=f"{name} has no picture that can be read"):
        frames_of(Path(name), wall(2, 2))
    assert [read_tape(each.read_bytes()) for each in Path("shows").iterdir()] == [before]


def test_a_video_that_is_damaged_half_way_says_where_and_leaves_nothing():
    video = clip("a.mov", [QUARTERS] * 20)
    parts = video.read_bytes().split(b"\x89PNG")
    video.write_bytes(b"\x89PNG".join(parts[:11]) + b"junk" + b"\x89PNG".join(parts[11:]))
    with pytest.raises(ShowError, match=r"damaged after 0\.9 s"):
        frames_of(video, wall(2, 2))
    assert list(Path("shows").iterdir()) == []


def test_the_command_needs_no_controller_and_replaces_only_when_told():
    Path("venue.toml").write_text(one_chain('[[look]]\nname = "warm"\ncolour = [9, 9, 9]'))
    clip("Logo.png", [QUARTERS])
    assert pixelgate("show", "convert", "Logo.png").stdout == 'Kept scene "Logo" (1 kB).\n'
    for arguments, words in (
        (["Logo.png"], 'There is a show "Logo" already'),
        (["Logo.png", "--name", "Warm"], "A look or playlist is called"),
        (["gone.png"], "gone.png cannot be read: No such file"),
    ):
        done = pixelgate("show", "convert", *arguments)
        assert (done.returncode, words in done.stderr) == (1, True)
    assert pixelgate("show", "convert", "Logo.png", "--replace", "--fit", "fit").returncode == 0


def test_without_pyav_the_command_says_what_to_install():
    script = (
        "import sys; sys.modules['av'] = None; from controller.commands.main import main; main()"
    )
    command = [sys.executable, "-c", script, "show", "convert", "a.png"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "pixelgate[video]" in done.stderr) == (1, True)
