from controller.tools import survey as survey_module
from controller.tools.report import report
from controller.tools.report_text import lines
from controller.tools.survey import Survey
from protocols.wire.packets import Protocol
from tests.support.packets import PREVIEW, artdmx, ddp, e131


def heard(protocol, packets, first_address=0):
    survey = Survey()
    for number, packet in enumerate(packets):
        survey.hear(Protocol(protocol), packet, "10.0.0.1", number / 10)
    return report(survey, first_address)


def test_a_bad_link_shows_as_missed_and_late_packets():
    found = heard("sacn", [e131(1, [9], sequence) for sequence in (1, 2, 6, 5, 7)])
    assert "3 missed, 1 out of order" in "\n".join(lines(found))


def test_a_stuck_or_shared_counter_is_no_bad_link():
    for numbers in ([0] * 9, range(1, 50, 5)):
        found = heard("sacn", [e131(1, [9], sequence) for sequence in numbers])
        assert not {"missed", "order"} & set("\n".join(lines(found)).replace(",", "").split())


def test_artnet_without_sequence_numbers_has_no_gaps():
    (stream,) = heard("artnet", [artdmx(0, [1, 2])] * 3)["streams"]
    assert (stream["missed"], stream["out_of_order"], stream["rate"]) == (0, 0, 10)


def test_a_console_in_blind_with_its_master_down_is_pointed_out():
    assert "all zero, preview" in "\n".join(lines(heard("sacn", [e131(1, [0], options=PREVIEW)])))


def test_artnet_below_the_first_address_has_no_universe():
    streams = heard("artnet", [artdmx(0, [1]), artdmx(17, [1])], first_address=16)["streams"]
    assert [(s["wire_number"], s["universe"]) for s in streams] == [(0, None), (17, 2)]


def test_a_ddp_source_shows_its_span_format_and_frame_rate():
    frame = [ddp(600, bytes(60), push=False, kind=0x0C), ddp(660, bytes(30), kind=0x0C)]
    (sender,) = heard("ddp", frame * 3)["ddp"]
    assert [sender[key] for key in ("offset", "bytes", "depth", "rate")] == [600, 90, 16, 5]


def test_a_name_stays_text():
    packet = bytearray(e131(1, [1]))
    packet[44:108] = "\x1b[2J[red]\nBühne\u202e".encode().ljust(64, b"\0")
    assert "?[2J[red]?Bühne?" in "\n".join(lines(heard("sacn", [bytes(packet)])))


def test_broken_packets_are_counted_by_sender_and_reason():
    (row,) = heard("sacn", [e131(1, [1])[:60]] * 2)["unreadable"]
    assert (row["address"], row["reason"], row["packets"]) == ("10.0.0.1", "too_short", 2)


def test_a_full_list_keeps_its_first_entries_and_says_so(monkeypatch):
    monkeypatch.setattr(survey_module, "MOST_ROWS", 2)
    found = heard("artnet", [artdmx(address, [1]) for address in (0, 1, 2, 0)])
    assert [stream["packets"] for stream in found["streams"]] == [2, 1]
    assert "full" in found["notes"][0]
