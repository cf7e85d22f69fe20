"""Each scenario goes through `promtool test rules`, and no alert but the one named may fire."""

import subprocess
from pathlib import Path

import pytest
import yaml

from tests.support.needs import needs_program

pytestmark = needs_program("promtool")

FOLDER = Path(__file__).parents[2] / "deploy" / "prometheus"
(GROUP,) = yaml.safe_load((FOLDER / "alerts.yml").read_text(encoding="utf-8"))["groups"]
RULES = {rule["alert"].removeprefix("Pixelgate"): rule for rule in GROUP["rules"]}
STEP, STEPS = 5, 240
CRITICAL = {"HostDown", "FrameLoopStopped", "BoardDown", "SignalLost"}
WALL, SACN, PSU = {"board": "wall"}, {"protocol": "sacn"}, {"supply": "psu"}


def gauge(first, changes=None):
    """A value for each second; `changes` are by the second at which they happen."""
    values = {0: first} | (changes or {})
    return lambda second: values[max(at for at in values if at <= second)]


def counter(rate, changes=None):
    rates = gauge(rate, changes)
    return lambda second: STEP * sum(map(rates, range(0, second, STEP)))


HEALTHY = {
    "up": ("up", {}, gauge(1)),
    "started": ("process_start_time_seconds", {}, gauge(1)),
    "loop": ("pixelgate_frame_loop_up", {}, gauge(1)),
    "board": ("pixelgate_board_up", WALL, gauge(1)),
    "returns": ("pixelgate_board_reconnects_total", WALL, gauge(0)),
    "live": ("pixelgate_board_chains", WALL | {"signal": "live"}, gauge(8)),
    "lost": ("pixelgate_board_chains", WALL | {"signal": "lost"}, gauge(0)),
    "waiting": ("pixelgate_board_chains", WALL | {"signal": "waiting"}, gauge(0)),
    "unneeded": ("pixelgate_board_chains", WALL | {"signal": "unneeded"}, gauge(0)),
    "packets": ("pixelgate_packets_total", SACN, counter(380)),
    "strays": ("pixelgate_packets_dropped_total", SACN | {"reason": "unpatched"}, counter(0)),
    "gaps": ("pixelgate_sequence_gaps_total", SACN, counter(0)),
    "drops": ("pixelgate_socket_drops_total", SACN, counter(0)),
    "target": ("pixelgate_target_frames_per_second", {}, gauge(44)),
    "frames": ("pixelgate_frames_total", WALL, counter(44)),
    "skipped": ("pixelgate_frames_skipped_total", WALL, counter(0)),
    "gain": ("pixelgate_supply_gain_ratio", PSU, gauge(1)),
    "refused": ("pixelgate_finding_active", {"code": "reload_failed"}, gauge(0)),
    "show": ("pixelgate_finding_active", {"code": "show_problem"}, gauge(0)),
    "blackout": ("pixelgate_blackout", {}, gauge(0)),
    "master": ("pixelgate_master_ratio", {}, gauge(1)),
}
STILL = {"frames": counter(1), "packets": counter(1)}

# The changes to a healthy host; then the alert, its own labels and its summary at 20 minutes.
FAULTS = {
    "a host loses power": ({"up": gauge(1, {60: 0})}, "HostDown", {}, "stage does not answer."),
    "the frame loop hangs": (
        {"loop": gauge(1, {60: 0})},
        *("FrameLoopStopped", {}, "stage answers, but makes no frames."),
    ),
    "it crashes again and again": (
        {"started": gauge(1, {900: 2, 960: 3, 1020: 4})},
        *("Restarting", {}, "pixelgate on stage restarted 3 times in 15 minutes."),
    ),
    "a board is unplugged": (
        {"board": gauge(0), "frames": counter(0), "skipped": counter(44)},
        *("BoardDown", WALL, "Board wall on stage is down."),
    ),
    "a cable is loose": (
        {"returns": gauge(0, {900: 1, 960: 2, 1020: 3})},
        *("BoardUnsteady", WALL, "Board wall on stage keeps dropping out."),
    ),
    "some universes stop": (
        {"live": gauge(6), "lost": gauge(2)},
        *("SignalLost", WALL, "Board wall on stage has no signal on 2 of its chains."),
    ),
    "the console is not heard after a restart": (
        {"live": gauge(8, {60: 0}), "waiting": gauge(0, {60: 8})},
        *("SignalLost", WALL, "Board wall on stage has no signal on 8 of its chains."),
    ),
    "a switch loses one packet in twenty": (
        {"gaps": counter(20)},
        *("PacketLoss", SACN, "stage misses 5% of its sacn packets."),
    ),
    "loss hides among other hosts' packets": (
        {"gaps": counter(20), "packets": counter(10_380), "strays": counter(10_000)},
        *("PacketLoss", SACN, "stage misses 5% of its sacn packets."),
    ),
    "the host cannot keep up": (
        {"drops": counter(1)},
        *("ReceiveBufferFull", SACN, "stage drops sacn packets that it cannot read in time."),
    ),
    "a port is too long": (
        {"frames": counter(25), "skipped": counter(19)},
        *("LowFrameRate", WALL, "Board wall on stage shows only 25 frames a second."),
    ),
    "a supply is too small, with a dark beat": (
        {"gain": lambda second: 0.6 if second % 20 else 1},
        *("SupplyLimiting", PSU, "Supply psu on stage dims its chains to 60%."),
    ),
    "a bad venue file is left": (
        {"refused": gauge(1)},
        "ReloadFailed",
        {"code": "reload_failed"},
        "stage refused its venue file, and runs the one before.",
    ),
    "the stand-by show is damaged": (
        {"show": gauge(1)},
        *("ShowProblem", {"code": "show_problem"}, "stage cannot play or record a stored show."),
    ),
    "blackout is forgotten": (
        {"blackout": gauge(1)},
        *("LeftDark", {}, "Blackout or the master has kept stage dark for 15 minutes."),
    ),
    "the master is left at zero": (
        {"master": gauge(0)},
        *("LeftDark", {}, "Blackout or the master has kept stage dark for 15 minutes."),
    ),
}
HARMLESS = {
    "a healthy show": {},
    "the console leaves zones that run by themselves, beside chains that it never fed": {
        "live": gauge(6, {60: 0}),
        "unneeded": gauge(0, {60: 6}),
        "waiting": gauge(2),
    },
    "a still console sends once a second": STILL,
    "the picture goes still": {"frames": counter(44, {300: 1}), "packets": counter(380, {300: 1})},
    "a still console loses a packet a minute": STILL | {"gaps": lambda second: second // 60},
    "a still console sends each frame twice": STILL | {"skipped": counter(1)},
    "a console sends 25 frames a second": {"frames": counter(25)},
    "a console sends faster than the venue asks": {"skipped": counter(16)},
    "there never was a console": {"live": gauge(0), "waiting": gauge(8), "packets": counter(0)},
    "a reload removes chains": {"live": gauge(8, {300: 4})},
    "an upgrade": {
        "up": gauge(1, {300: 0, 315: 1}),
        "started": gauge(1, {315: 2}),
        "live": gauge(8, {315: 0, 320: 8}),
        "waiting": gauge(0, {315: 8, 320: 0}),
    },
    "a board is replugged": {
        "board": gauge(1, {300: 0, 310: 1}),
        "returns": gauge(0, {310: 1}),
        "frames": counter(44, {300: 0, 310: 44}),
        "skipped": counter(0, {300: 44, 310: 0}),
    },
    "the backup console takes over": {
        "live": gauge(8, {300: 0, 315: 8}),
        "lost": gauge(0, {300: 8, 315: 0}),
    },
    "one hiccup": {
        "loop": gauge(1, {300: 0, 305: 1}),
        "gaps": gauge(0, {300: 2000}),
        "drops": gauge(0, {300: 2000}),
    },
    "one packet in 400 is lost": {"gaps": counter(1)},
    "flashes of white are limited": {"gain": lambda second: 1 if second % 20 else 0.5},
    "a bad venue file is soon corrected": {"refused": gauge(0, {300: 1, 420: 0})},
    "a missing show is soon uploaded": {"show": gauge(0, {300: 1, 340: 0})},
    "a blackout for the speeches": {"blackout": gauge(0, {300: 1, 900: 0}), "master": gauge(0.5)},
}


def promtool(*words):
    done = subprocess.run(["promtool", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def host(instance, changes):
    for key, (name, labels, usual) in HEALTHY.items():
        labels = {"job": "pixelgate", "instance": instance} | labels
        values = map(changes.get(key, usual), range(0, STEP * STEPS + 1, STEP))
        pairs = ",".join(f'{label}="{value}"' for label, value in labels.items())
        yield {"series": f"{name}{{{pairs}}}", "values": " ".join(map(str, values))}


def judge(folder, changes, **expectations):
    """Beside a healthy host with the same board names, which must not be blamed."""
    series = [*host("stage", changes), *host("foyer", {})]
    test = {"interval": f"{STEP}s", "input_series": series, **expectations}
    whole = {"rule_files": [str(FOLDER / "alerts.yml")], "evaluation_interval": f"{STEP}s"}
    (folder / "test.yml").write_text(yaml.safe_dump(whole | {"tests": [test]}), encoding="utf-8")
    promtool("test", "rules", folder / "test.yml")


def never_fired(but=""):
    expression = f'count_over_time(ALERTS{{alertstate="firing", alertname!="{but}"}}[1h])'
    return [{"expr": expression, "eval_time": f"{STEP * STEPS}s", "exp_samples": []}]


def test_prometheus_takes_the_configuration_and_the_rules():
    promtool("check", "config", FOLDER / "prometheus.yml")


def test_every_alert_has_a_scenario():
    assert {alert for _, alert, _, _ in FAULTS.values()} == RULES.keys()


@pytest.mark.parametrize("scenario", FAULTS)
def test_a_fault_raises_its_own_alert_and_no_other(scenario, tmp_path):
    changes, alert, labels, summary = FAULTS[scenario]
    severity = "critical" if alert in CRITICAL else "warning"
    remedy, name = RULES[alert]["annotations"]["description"], RULES[alert]["alert"]
    expected = {
        "exp_labels": {"job": "pixelgate", "instance": "stage", "severity": severity} | labels,
        "exp_annotations": {"summary": summary, "description": remedy},
    }
    fired = [{"eval_time": f"{STEP * STEPS}s", "alertname": name, "exp_alerts": [expected]}]
    judge(tmp_path, changes, alert_rule_test=fired, promql_expr_test=never_fired(but=name))


@pytest.mark.parametrize("scenario", HARMLESS)
def test_no_false_alarm(scenario, tmp_path):
    judge(tmp_path, HARMLESS[scenario], promql_expr_test=never_fired())
