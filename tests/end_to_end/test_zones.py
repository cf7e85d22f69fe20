"""Zones on the installed program: from the command line, and on several computers."""

import json
import time
from datetime import UTC, datetime, timedelta

from tests.controller.commands.cli import pixelgate as command
from tests.controller.shows.files import fseq
from tests.support.pixelgate import PROGRAM, Server
from tests.support.venues import chain, loopback_venue, venue, ws2816_wire
from tests.support.waiting import wait_until

NODES = ["north", "east", "south"]


def test_a_zone_is_worked_from_the_command_line(run_pixelgate):
    looks = [{"name": "Warm", "colour": [255, 160, 60]}]
    server = run_pixelgate(loopback_venue([chain("bar", "wall", 1, 1, universe=1)], look=looks))

    def zone(*words):
        return command("zone", *words, "--url", f"http://{server.address}")

    for words, said, slots in [
        ("play all warm", 'all: "Warm" at 100%, chosen by hand.', [255, 160, 60]),
        ("colour all #0a141e", "all: colour 10, 20, 30 at 100%", [10, 20, 30]),
        ("level all 20%", "at 20%", [2, 4, 6]),
        ("off all", "all: off (", [0, 0, 0]),
        ("on all", "at 20%", [2, 4, 6]),
        ("release all", "all: nothing.", [0, 0, 0]),
    ]:
        assert said in zone(*words.split(), "--fade", "0").stdout
        server.wait_for_wires({"bar": ws2816_wire(bytes(slots), 1)})
    assert json.loads(zone("list", "--json").stdout)["zones"][0]["source"] == "none"
    for words, said in [("play attic warm", 'no zone "attic"'), ("play all hot", 'no show "hot"')]:
        result = zone(*words.split())
        assert (result.returncode, said in result.stderr) == (1, True)


def test_hosts_that_start_at_different_times_play_a_scheduled_show_in_step(
    network, cleanup, tmp_path
):
    """Each frame of the sequence has its own number, so the clock tells which should be on."""
    start = (datetime.now(UTC) - timedelta(hours=1)).replace(second=0, microsecond=0)
    (tmp_path / "shows").mkdir()
    (tmp_path / "shows/count.fseq").write_bytes(fseq([[n] * 3 for n in range(251)], step=200))
    (tmp_path / "venue.toml").write_text(
        venue(
            [chain(node, node, 1, 1, universe=1) for node in NODES],
            board=[{"name": node, "driver": "virtual", "host": node} for node in NODES],
            site={"time_zone": "UTC"},
            schedule=[{"show": "count", "from": f"{start:%H:%M}", "until": f"{start:%H:%M}"}],
        ),
        encoding="utf-8",
    )
    servers = {}
    for node, host in zip(NODES, network.lan(len(NODES)), strict=True):
        argv = [PROGRAM, "run", tmp_path / "venue.toml", "--node", node]
        servers[node] = cleanup.enter_context(Server(argv, host)).wait_until_ready()

    def due():
        return int((time.time() - start.timestamp()) / 0.2) % 251

    for node, server in servers.items():
        for _ in range(3):
            wait_until(
                lambda n=node, s=server: due() == s.wire(n)[0] == due(), "the frame that is due"
            )
            time.sleep(0.3)
