"""The dashboard, against a real Prometheus that scrapes a running controller."""

import json
import math
import os
import re
import runpy
import signal
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

import yaml

from tests.support.needs import needs_program
from tests.support.process import Process
from tests.support.venues import chain, venue
from tests.support.waiting import wait_for_value

DEPLOY = Path(__file__).parents[2] / "deploy"
TEXT = (DEPLOY / "grafana/dashboards/pixelgate.json").read_text(encoding="utf-8")
DASHBOARD = json.loads(TEXT)
QUERIES = {
    (panel["title"], target["refId"]): target["expr"]
    for panel in DASHBOARD["panels"]
    for target in panel.get("targets", ())
}
ALERTS = (DEPLOY / "prometheus/alerts.yml").read_text(encoding="utf-8")


class Prometheus(Process):
    """With the shipped configuration, but quicker."""

    def __init__(self, host):
        assert host.namespace, "the ports are the usual ones"
        flags = ["--config.file=prometheus.yml", "--web.listen-address=127.0.0.1:9090"]
        super().__init__(["prometheus", *flags, "--storage.tsdb.path=data"], host)
        config = yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text(encoding="utf-8"))
        config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
        (self.folder / "prometheus.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
        (self.folder / "alerts.yml").write_text(ALERTS, encoding="utf-8")

    def get(self, path, **parameters):
        with self.host.inside(), closing(HTTPConnection("127.0.0.1", 9090, timeout=30)) as http:
            http.request("GET", f"/api/v1/{path}?{urlencode(parameters)}")
            answer = json.load(http.getresponse())
        assert answer["status"] == "success", (parameters, answer)
        return answer["data"]

    def values(self, expression, label="", board=".*"):
        """By `label`, with the variables filled in as Grafana does."""
        for name, value in {"$host": ".*", "$board": board, "$__rate_interval": "20s"}.items():
            expression = expression.replace(name, value)
        results = self.get("query", query=expression)["result"]
        pairs = [(each["metric"].get(label), float(each["value"][1])) for each in results]
        return {key: value for key, value in pairs if math.isfinite(value)}

    def panel(self, title, label="", board=".*"):
        return self.values(QUERIES[title, "A"], label, board)


def test_the_committed_dashboard_is_what_the_sdk_builds():
    assert runpy.run_path(str(DEPLOY / "grafana/dashboard.py"))["build"]() == TEXT, "make dashboard"


def test_no_panel_covers_another_or_leaves_the_grid():
    cells = [
        (x, y)
        for place in (panel["gridPos"] for panel in DASHBOARD["panels"])
        for x in range(place["x"], place["x"] + place["w"])
        for y in range(place["y"], place["y"] + place["h"])
    ]
    assert len(cells) == len(set(cells))
    assert max(x for x, _ in cells) == 23


@needs_program("prometheus")
def test_the_dashboard_follows_a_show_from_healthy_to_host_down(
    network, run_pixelgate, make_console, cleanup
):
    desk, stage = network.pair()
    prometheus = cleanup.enter_context(Prometheus(stage))
    chains = [chain("bar", "wall", 1, pixels=1, universe=1)]
    tables = {"http": {}, "supply": [{"name": "psu", "amps": 5, "chains": ["bar"]}]}
    tables["osc"] = {"listen": "127.0.0.1:0"}
    pixelgate = run_pixelgate(venue(chains, **tables), stage)
    console = make_console("sacn", {1: bytes([255, 0, 0])}, host=desk)
    prometheus.wait_for_log("Server is ready to receive web requests")

    console.send_until(lambda: prometheus.panel("Boards", "board"), {"wall": 0})
    console.send_until(lambda: prometheus.panel("Show"), {None: 0})

    # A second board is added, but not plugged in.
    absent = {"name": "roof", "driver": "adalight", "device": str(pixelgate.folder / "absent")}
    chains.append(chain("eaves", "roof", 1, pixels=1, universe=1, chip="ws2812"))
    boards = [{"name": "wall", "driver": "virtual"}, absent]
    pixelgate.venue_path.write_text(venue(chains, board=boards, **tables), encoding="utf-8")
    os.kill(pixelgate.pid, signal.SIGHUP)
    console.send_until(lambda: prometheus.panel("Boards", "board"), {"wall": 0, "roof": 3})
    console.send_until(lambda: [k for k, q in QUERIES.items() if not prometheus.values(q)], [])
    assert prometheus.panel("Show") == {None: 2}
    assert prometheus.panel("Boards down") == {None: 1}
    assert prometheus.panel("Boards down", board="wall") == {None: 0}
    assert prometheus.panel("Alerts", "board") == {"roof": 1}
    console.send_until(lambda: prometheus.panel("Findings", "code").get("board_down"), 1)

    # A misspelt name could hide behind an `or`, or in a rule that then never fires.
    rules = prometheus.get("rules")["groups"][0]["rules"]
    assert {rule["health"] for rule in rules} == {"ok"}
    queries = " ".join([TEXT, *(rule["query"] for rule in rules)])
    names = set(re.findall(r"\b(?:pixelgate|process)_\w+", queries))
    assert names - set(prometheus.get("label/__name__/values")) == set()
    subprocess.run(["promtool", "check", "metrics"], input=pixelgate.get("/metrics"), check=True)

    # The console stops, and then the host.
    wait_for_value(lambda: prometheus.panel("Boards", "board"), {"wall": 2, "roof": 3})
    wait_for_value(lambda: prometheus.panel("Alerts", "alertname").get("PixelgateSignalLost"), 1)
    pixelgate.stop()
    wait_for_value(lambda: prometheus.panel("Hosts down"), {None: 1})
    assert prometheus.panel("Hosts", "instance") == {"127.0.0.1:9816": 2}
