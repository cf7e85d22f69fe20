import pytest

from protocols.wire.sacn import Discovery
from tests.controller.manager.diagnosis.bench import CONSOLE, Bench, strip
from tests.support.packets import CID, PREVIEW
from tests.support.venues import FREE_PORT

RED = bytes([255, 0, 0]) * 170


def reds(*numbers):
    return dict.fromkeys(numbers, RED)


def test_a_console_that_counts_art_net_from_1_is_told_and_the_remedy_works():
    bench = Bench(strip(170))
    finding = bench.run(lambda: bench.artnet(reds(1))).only("numbering_shifted")
    assert finding.problem == (
        "Art-Net 1 is arriving but is not patched, and Art-Net 0 is patched but silent."
    )
    assert finding.remedy.startswith("Set first_address = 1 ")
    bench.reload(strip(170), artnet={"listen": FREE_PORT, "first_address": 1})
    assert bench.run(lambda: bench.artnet(reds(1))).codes == []


@pytest.mark.parametrize(
    ("first_address", "sent", "right"),
    [(0, (1, 2, 3), 1), (1, (0, 1, 2), 0), (0, (16, 17, 18), 16)],
)
def test_a_shift_is_found_though_some_universes_light(first_address, sent, right):
    bench = Bench(strip(510), artnet={"listen": FREE_PORT, "first_address": first_address})
    finding = bench.run(lambda: bench.artnet(reds(*sent))).only("numbering_shifted")
    assert f"first_address = {right} " in finding.remedy


def test_the_ola_capture_is_one_address_up():
    bench = Bench(strip(345)).replay("ola-artnet").run(seconds=3)
    assert "first_address = 1 " in bench.diagnosis.findings[0].remedy


def test_shifted_sacn_is_mended_in_the_patch():
    bench = Bench(strip(340))
    finding = bench.run(lambda: bench.sacn(reds(101, 102))).only("numbering_shifted")
    assert "send sACN 1-2, or raise each `universe` by 100" in finding.remedy


def test_one_universe_for_another_node_is_not_taken_for_a_shift():
    bench = Bench(strip(680))
    assert bench.run(lambda: bench.artnet(reds(20))).codes == ["silent", "unpatched"]


def test_a_console_that_stops_is_not_confused_with_one_for_another_node():
    bench = Bench(strip(170))
    bench.run(lambda: bench.sacn(reds(1)))
    assert bench.run(lambda: bench.sacn(reds(30), "10.0.0.2")).codes == ["source_lost", "unpatched"]


def test_broadcasts_for_other_nodes_are_only_mentioned():
    bench = Bench(strip(170))
    finding = bench.run(lambda: bench.artnet(reds(*range(40)))).only("unpatched")
    assert (finding.severity, finding.subject) == ("info", "Art-Net 1-39")


def test_silence_is_reported_only_after_a_keep_alive_would_have_come():
    bench = Bench(strip(340))
    assert bench.run(seconds=4).codes == []
    remedy = bench.run(seconds=2).only("nothing_arriving").remedy
    assert "Art-Net 0-1 or sACN 1-2" in remedy
    assert "127.0.0.1" in remedy


def test_a_universe_never_sent_differs_from_one_that_stopped():
    bench = Bench(strip(510))
    assert bench.run(lambda: bench.sacn(reds(1, 2))).only("silent").subject == "universe 3"
    bench.run(lambda: bench.sacn(reds(1)))
    assert [(f.code, f.subject) for f in bench.diagnosis.findings] == [
        ("source_lost", "universe 2"),
        ("silent", "universe 3"),
    ]


def test_a_console_in_blind_matters_only_where_nothing_else_plays():
    bench = Bench(strip(170))
    bench.run(lambda: bench.sacn(reds(1), options=PREVIEW)).only("preview_only")
    bench.run(lambda: bench.sacn(reds(1), options=PREVIEW), lambda: bench.artnet(reds(0)))
    assert bench.codes == []


def test_a_console_missing_from_the_allow_list_is_named():
    bench = Bench(strip(170), artnet={"listen": FREE_PORT, "allow": ["10.0.0.9"]})
    finding = bench.run(lambda: bench.artnet(reds(0))).only("not_allowed")
    assert finding.severity == "error"
    assert f'add "{CONSOLE}" to `allow` under [artnet]' in finding.remedy


def test_a_ninth_source_is_told_why_it_is_ignored():
    bench = Bench(strip(170))
    bench.run(lambda: [bench.sacn(reds(1), f"10.0.0.{n}", priority=10 - n) for n in range(1, 10)])
    assert bench.codes[0] == "too_many_sources"
    assert "10.0.0.9" in bench.diagnosis.findings[0].problem


def test_announced_universes_that_never_come_point_to_the_switch():
    bench = Bench(strip(340))
    page = Discovery(cid=CID, name="Desk", page=0, last_page=0, universes=(1, 2, 9))
    bench.directory.note(page, CONSOLE, 0)
    finding = bench.run().only("announced_not_arriving")
    assert '"Desk" at 10.0.0.1 announces sACN 1-2,' in finding.problem
    assert "IGMP" in finding.remedy
