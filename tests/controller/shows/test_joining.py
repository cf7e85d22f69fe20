"""A host that boots late joins a show part of the way through."""

import io
import random

import pytest

from controller.engine.playback.reader import ShowReader
from controller.shows.channels import Target
from controller.shows.frame import FormatError
from controller.shows.show_file import ShowFile
from controller.venue.model import Span
from tests.controller.shows.files import PACKERS, fseq, recording, scene

TARGET = Target((1, 2), (Span(0, 1024, 0, 512),))


class Counting(io.BytesIO):
    taken = 0

    def read(self, size=-1):
        data = super().read(size)
        self.taken += len(data)
        return data


def played(data, since, target=TARGET):
    for frame in ShowFile(io.BytesIO(data)).frames(lambda: target, since):
        firsts = zip(frame.universes.tolist(), frame.slots[:, 0].tolist(), strict=True)
        yield round(frame.at, 3), dict(firsts)


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize(("since", "first"), [(-1, 0), (0.04, 0), (0.15, 3), (0.37, 7), (9, 9)])
def test_a_sequence_goes_on_from_the_frame_that_is_showing(packing, since, first):
    data = fseq([[n] for n in range(10)], packing, step=50, per_block=3)
    assert list(played(data, since)) == [(n / 20, {1: n}) for n in range(first, 10)]


@pytest.mark.parametrize("target", [TARGET, Target()])
def test_a_recording_keeps_the_universe_that_last_changed_long_ago(target):
    data = recording((0, {1: [1]}), (1, {2: [7]}), (2, {1: [2]}), (3, {1: [3]}), (4, {}))
    assert next(played(data, 0.5, target)) == (0, {1: 1})
    assert list(played(data, 3, target)) == [(3, {1: 3, 2: 7}), (4, {1: 3, 2: 7})]
    assert list(played(data, 99, target)) == [(4, {1: 3, 2: 7})]
    assert list(played(scene({1: [5]}), 99, target)) == [(0, {1: 5})]


def test_joining_at_damage_gives_the_frame_before_it_and_then_the_reason():
    whole = [(0, {1: [1], 2: [9]}), (1, {1: [2]}), (2, {1: [3]}), (3, {1: [4]})]
    data = bytearray(recording(*whole))
    data[len(recording(*whole[:3])) - 1] ^= 1
    frames = played(data, 3.5)
    assert next(frames) == (1, {1: 2, 2: 9})
    with pytest.raises(FormatError, match="damaged after 1"):
        next(frames)


@pytest.mark.parametrize("kind", [*PACKERS, "recording"])
def test_what_is_passed_over_is_hardly_read(kind):
    noise = random.Random(1).randbytes
    if kind == "recording":
        data = recording(*((n / 20, {1: noise(512), 2: noise(512)}) for n in range(400)))
    else:
        data = fseq([noise(1024) for _ in range(400)], kind, per_block=10)
    show = ShowFile(file := Counting(data))
    file.taken = 0
    assert next(show.frames(lambda: TARGET, 19.0)).at == pytest.approx(19)
    assert file.taken < len(data) / 20


def test_a_loop_is_joined_in_its_present_pass_and_then_starts_from_the_top(tmp_path):
    (tmp_path / "long.fseq").write_bytes(fseq([[n] for n in range(10)], step=100))
    reader = ShowReader(tmp_path, "long", TARGET, loop=True, since=3600.85)
    seen = []
    while len(seen) < 3 and reader.wait(20):
        frame = reader.take(reader.next_at)
        seen.append((round(frame.at, 3), frame.slots[0, 0]))
    reader.close()
    assert seen == [(3600.8, 8), (3600.9, 9), (3601, 0)]
