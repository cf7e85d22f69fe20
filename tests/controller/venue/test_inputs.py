from ipaddress import ip_network

import pytest

from protocols.wire.ddp import FIRST_SLOT
from tests.controller.venue.files import faults, left, load, rig


def on_ddp(offset=0, **keys):
    return left(**{"universe": None, "ddp_offset": offset} | keys)


def offsets(text):
    """Of each LED's red, for each chain."""
    return [(chain.slots[:, 0, 0] - FIRST_SLOT).tolist() for chain in load(text).chains]


def test_ddp_pixels_run_on_with_no_gap_at_512():
    assert offsets(rig(on_ddp(505, pixels=3, depth=16))) == [[505, 511, 517]]


def test_counted_ddp_chains_follow_one_another_byte_for_byte():
    assert offsets(rig(on_ddp(1, pixels=2, count=3))) == [[1, 4], [7, 10], [13, 16]]


def test_ddp_segments_start_at_the_chain_run_on_and_jump():
    segments = [{"pixels": 1}, {"pixels": 2, "reverse": True}, {"pixels": 1, "ddp_offset": 900}]
    assert offsets(rig(on_ddp(30, pixels=None, segment=segments))) == [[30, 36, 33, 900]]


def test_a_matrix_reads_ddp_in_rows():
    matrix = on_ddp(510, pixels=None, width=2, height=2, wiring={"snake": True})
    assert offsets(rig(matrix=[matrix])) == [[510, 513, 519, 516]]


def test_the_ddp_port_opens_only_for_a_chain_that_reads_it():
    assert (load(rig(left())).ddp.enabled, load(rig(on_ddp())).ddp.enabled) == (False, True)
    [warning] = load(rig(on_ddp(), ddp={"enabled": False})).warnings
    assert "DDP is off" in str(warning)


def test_sources_are_merged_timed_out_and_allowed_as_the_file_says():
    plain = load(rig(left()))
    assert [each.timeout for each in (plain.artnet, plain.sacn, plain.ddp)] == [10, 2.5, 2.5]
    assert (plain.merge, plain.sacn.allow) == ("htp", ())
    sacn = {"timeout_s": 5, "allow": ["10.0.0.5", " 10.1.0.9/24", "fd00::/8"]}
    venue = load(rig(left(), merge="LTP", sacn=sacn))
    assert (venue.merge, venue.sacn.timeout, venue.artnet.allow) == ("ltp", 5, ())
    assert venue.sacn.allow == tuple(map(ip_network, ["10.0.0.5/32", "10.1.0.0/24", "fd00::/8"]))


MIXED = [{"pixels": 1, "universe": 1}, {"pixels": 1, "ddp_offset": 0}]
REFUSED = {
    "universe does not go with ddp_offset": rig(on_ddp(universe=1)),
    "channel does not go with ddp_offset": rig(on_ddp(channel=4)),
    "ddp_offset cannot be -1": rig(on_ddp(-1)),
    "it ends at byte 100000019": rig(on_ddp(99_999_990)),
    "it ends at byte 100000009": rig(on_ddp(99_999_950, count=2)),
    "both DDP and universes": rig(left(universe=None, pixels=None, count=2, segment=MIXED)),
    'allow cannot hold "console"': rig(left(), artnet={"allow": ["console"]}),
    "allow cannot be []": rig(left(), sacn={"allow": []}),
    "timeout_s cannot be 0": rig(left(), ddp={"timeout_s": 0}),
    'merge cannot be "last"': rig(left(), merge="last"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_one_mistake_gets_one_fault(words):
    [fault] = faults(REFUSED[words])
    assert words in fault
