import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import trustme

from tests.controller.commands.cli import pixelgate
from tests.support.packets import artdmx
from tests.support.pixelgate import Pixelgate
from tests.support.venues import FREE_PORT, chain, loopback_venue
from tests.support.waiting import wait_until

STRIP = [chain("strip", "wall", 1, 2, 1)]
HEALTHY = {
    "version": "1.0",
    "universes": {"patched": 2, "live": 2},
    "sources": [
        {
            "protocol": "sacn",
            "address": "10.0.0.1",
            "name": "\x1b[2J[red]",
            "priority": 100,
            "universes": [1, 2],
        }
    ],
    "boards": [{"up": True}],
    "findings": [],
}


@pytest.fixture
def dead_port():
    """Bound, so that nothing else has it, but not listening."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture
def answering():
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(server.code)
            self.end_headers()
            self.wfile.write(server.body.encode())

    def answer(body, code=200):
        server.body, server.code = body, code
        return f"127.0.0.1:{server.server_port}"

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield answer
        server.shutdown()


def test_a_healthy_show_is_summed_up_as_text_and_past_the_proxy(answering, dead_port):
    proxy = {"http_proxy": f"http://{dead_port}", "no_proxy": "", "NO_PROXY": ""}
    result = pixelgate("status", "--url", answering(json.dumps(HEALTHY)), **proxy)
    assert result.returncode == 0
    assert "1 of 1 board up, 2 of 2 universes live" in result.stdout
    assert r'sACN "\x1b[2J[red]" at 10.0.0.1, priority 100: 1-2' in result.stdout


def test_json_is_the_whole_status_found_by_the_venue_file(answering, tmp_path):
    status = HEALTHY | {"newer": 1}
    venue = loopback_venue(STRIP, http={"listen": answering(json.dumps(status))})
    (file := tmp_path / "venue.toml").write_text(venue)
    assert json.loads(pixelgate("status", file, "--json").stdout) == status


@pytest.mark.parametrize(
    ("body", "code", "says"), [("<html>", 200, "not pixelgate"), ("", 403, "403")]
)
def test_another_server_counts_as_unreachable(answering, body, code, says):
    result = pixelgate("status", "--url", answering(body, code))
    assert result.returncode == 3
    assert says in result.stderr


def test_a_stopped_controller_differs_from_a_wrong_address(dead_port):
    result = pixelgate("status", "--url", dead_port)
    assert result.returncode == 3
    assert "pixelgate run" in result.stderr
    assert pixelgate("status", "--url", "127.0.0.1:port").returncode == 2


def test_status_and_doctor_beside_a_running_show_that_is_one_address_out(run_pixelgate, tmp_path):
    running = run_pixelgate(loopback_venue(STRIP))
    artnet = running.listening("artnet")
    with socket.socket(type=socket.SOCK_DGRAM) as console:

        def diagnosed():
            console.sendto(artdmx(1, b"abcdef"), artnet)
            return "numbering_shifted" in [each["code"] for each in running.status()["findings"]]

        wait_until(diagnosed, "the finding")
    result = pixelgate("status", "--url", running.address)
    assert result.returncode == 1
    assert "Set first_address = 1" in result.stdout

    venue = loopback_venue(STRIP, artnet={"listen": "{}:{}".format(*artnet)})
    (file := tmp_path / "venue.toml").write_text(venue)
    report = pixelgate("doctor", file).stdout
    assert "Ports: ok" in report
    assert f"UDP port {artnet[1]} (Art-Net) is in use by pixelgate" in report


def test_the_venue_s_own_certificate_is_trusted_and_no_other(tmp_path):
    issued = trustme.CA().issue_cert("venue.example")
    issued.private_key_and_cert_chain_pem.write_to_path(pem := tmp_path / "tls.pem")
    tls = {"tls_certificate": str(pem), "tls_key": str(pem)}
    with Pixelgate(loopback_venue(STRIP, http={"listen": FREE_PORT, **tls})) as running:
        address = running.wait_for_log(r"page at https://(\S+?)/")[1]
        (file := tmp_path / "venue.toml").write_text(
            loopback_venue(STRIP, http={"listen": address, **tls})
        )
        assert "1 of 1 board up" in pixelgate("status", file).stdout
        assert "--cacert" in pixelgate("status", "--url", f"https://{address}").stderr


def test_doctor_fails_when_the_page_s_port_is_taken(answering, tmp_path):
    (file := tmp_path / "venue.toml").write_text(
        loopback_venue(STRIP, http={"listen": answering("")})
    )
    result = pixelgate("doctor", file)
    assert result.returncode == 1
    assert "change `listen` under [http]" in result.stdout
