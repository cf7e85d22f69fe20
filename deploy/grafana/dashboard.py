"""Builds dashboards/pixelgate.json: `make dashboard`."""

import json
from pathlib import Path

from grafana_foundation_sdk.builders import (
    common,
    dashboard,
    prometheus,
    stat,
    statetimeline,
    table,
    timeseries,
)
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models import common as options
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.prometheus import PromQueryFormat

PATH = Path(__file__).with_name("dashboards") / "pixelgate.json"

SOURCE = model.DataSourceRef(type_val="prometheus", uid="${datasource}")
HOST = 'job="pixelgate", instance=~"$host"'
BOARD = f'{HOST}, board=~"$board"'
BY_HOST = "{{instance}}"
BY_BOARD = "{{board}} on {{instance}}"
BY_PROTOCOL = "{{protocol}} on {{instance}}"
BY_SUPPLY = "{{supply}} on {{instance}}"

# Findings as well as alerts, so that it cannot say "Healthy" for want of the rules.
TROUBLE = (
    f"2 * (up{{{HOST}}} == bool 0)"
    f' or 2 * (pixelgate_findings{{{HOST}, severity="error"}} > bool 0)'
    f' or (pixelgate_findings{{{HOST}, severity="warning"}} > bool 0)'
    f' or 2 * ALERTS{{{HOST}, alertstate="firing", severity="critical"}}'
    f' or ALERTS{{{HOST}, alertstate="firing"}}'
)
HEALTH = [("Healthy", "green"), ("Look", "orange"), ("Fault", "red")]
BOARD_STATE = (
    f"3 * (pixelgate_board_up{{{BOARD}}} == bool 0) > 0"
    f' or 2 * sgn(sum without (signal) (pixelgate_board_chains{{{BOARD}, signal="lost"}})) > 0'
    f' or sgn(sum without (signal) (pixelgate_board_chains{{{BOARD}, signal="waiting"}}))'
)
BOARD_STATES = [("Live", "green"), ("Waiting", "blue"), ("Signal lost", "orange"), ("Down", "red")]


def rate(name, labels=HOST):
    return f"rate(pixelgate_{name}{{{labels}}}[$__rate_interval])"


def slowest(name):
    return f"histogram_quantile(0.99, {rate(f'{name}_bucket', BOARD)})"


def panel(kind, title, about, width, height):
    return (
        kind.Panel().title(title).description(about).datasource(SOURCE).span(width).height(height)
    )


def query(expression, legend="", ref="A"):
    return (
        prometheus.Dataquery().datasource(SOURCE).expr(expression).legend_format(legend).ref_id(ref)
    )


def named(states):
    results = {
        str(value): model.ValueMappingResult(text=text, color=colour, index=value)
        for value, (text, colour) in enumerate(states)
    }
    return [model.ValueMap(options=results)]


def steps(base, trouble):
    """Grey where there is no value, as when no host answers."""
    colours = [(None, "text"), (0, base), (1, trouble)]
    return (
        dashboard.ThresholdsConfig()
        .mode(model.ThresholdsMode.ABSOLUTE)
        .steps([model.Threshold(value=value, color=colour) for value, colour in colours])
    )


def tile(title, about, expression, trouble="red", width=3):
    return (
        panel(stat, title, about, width, 4)
        .with_target(query(expression).instant())
        .reduce_options(common.ReduceDataOptions().calcs(["lastNotNull"]))
        .color_mode(options.BigValueColorMode.BACKGROUND)
        .graph_mode(options.BigValueGraphMode.NONE)
        .thresholds(steps("green", trouble))
        .no_value("Unknown")
    )


def listing(title, about, expression):
    hidden = {"excludeByName": {"Time": True, "Value": True}}
    return (
        panel(table, title, about, 12, 6)
        .with_target(query(expression).instant().format(PromQueryFormat.TABLE))
        .with_transformation(model.DataTransformerConfig(id_val="organize", options=hidden))
        .no_value("None")
    )


def timeline(title, about, expression, legend, states):
    return (
        panel(statetimeline, title, about, 12, 8)
        .with_target(query(expression, legend))
        .mappings(named(states))
        # Under the default, thresholds, the panel would ignore the names of the states.
        .color_scheme(dashboard.FieldColor().mode(model.FieldColorModeId.FIXED))
        .merge_values(True)
        .per_page(16)
    )


def graph(title, about, unit, *series):
    built = panel(timeseries, title, about, 8, 8).unit(unit).min(0)
    for ref, (expression, legend) in zip("ABC", series, strict=False):
        built.with_target(query(expression, legend, ref))
    return built


def overview():
    yield tile(
        "Show", "The worst finding or alert of any host.", f"max({TROUBLE})", width=6
    ).mappings(named(HEALTH))
    yield tile("Hosts down", "Hosts that Prometheus cannot reach.", f"sum(1 - up{{{HOST}}})")
    yield tile("Boards down", "Check cable and power.", f"sum(1 - pixelgate_board_up{{{BOARD}}})")
    yield tile(
        "Chains lost",
        "Chains whose source has stopped. Check the console and the network.",
        f'sum(pixelgate_board_chains{{{BOARD}, signal="lost"}})',
    )
    yield tile(
        "Chains waiting",
        "Chains with a universe that has not come since the start. Usual without a console.",
        f'sum(pixelgate_board_chains{{{BOARD}, signal="waiting"}})',
        "blue",
    )
    yield tile(
        "Supplies limiting",
        "Supplies that dim their chains to stay within their rating.",
        f"sum(pixelgate_supply_gain_ratio{{{HOST}}} < bool 0.99)",
        "orange",
    ).no_value("None set")
    yield tile(
        "Overrides",
        "Blackouts, lowered masters and chains with a test pattern. Release them on the page.",
        f"sum(pixelgate_blackout{{{HOST}}} + (pixelgate_master_ratio{{{HOST}}} < bool 1)"
        f" + pixelgate_pattern_chains{{{HOST}}})",
        "orange",
    )
    yield listing(
        "Alerts",
        "Grafana's and Prometheus's lists of alert rules say what to do about each.",
        "max by (alertname, alertstate, severity, instance, board, protocol, supply)"
        f" (ALERTS{{{HOST}}})",
    )
    yield listing(
        "Findings",
        "What each host finds wrong. Its page and `pixelgate status` give the remedy.",
        f"max by (instance, code) (pixelgate_finding_active{{{HOST}}}) > 0",
    )
    about = "The worst finding or alert of each host."
    yield timeline("Hosts", about, f"max by (instance) ({TROUBLE})", BY_HOST, HEALTH)
    about = "Whether each board answers, and has a signal for all its chains."
    yield timeline("Boards", about, BOARD_STATE, BY_BOARD, BOARD_STATES)


def network():
    yield graph(
        "Packets",
        "Dropped ones too.",
        "pps",
        (rate("packets_total"), BY_PROTOCOL),
        (rate("packets_tolerated_total"), f"with wrong lengths: {BY_PROTOCOL}"),
    )
    yield graph(
        "Packets lost",
        "Missing, unless only late: check cables and switches. Buffer full: the host is too busy.",
        "pps",
        (rate("sequence_gaps_total"), f"missing: {BY_PROTOCOL}"),
        (rate("packets_late_total"), f"late: {BY_PROTOCOL}"),
        (rate("socket_drops_total"), f"buffer full: {BY_PROTOCOL}"),
    )
    yield graph(
        "Packets not used",
        "`unpatched` is harmless where the console also feeds other devices.",
        "pps",
        (f"sum by (reason) ({rate('packets_dropped_total')})", "{{reason}}"),
    )
    yield graph(
        "Universes without a source",
        "Of those that chains read. DDP is not counted.",
        "none",
        (f"pixelgate_universes_patched{{{HOST}}} - pixelgate_universes_live{{{HOST}}}", BY_HOST),
    ).span(12)
    yield graph(
        "Sources",
        "One more than usual may be a second console.",
        "none",
        (f"pixelgate_sources_live{{{HOST}}}", BY_PROTOCOL),
    ).span(12)


def boards():
    yield graph(
        "Frames shown",
        "Frames follow the console, which may send a still look only once a second.",
        "suffix: fps",
        (rate("frames_total", BOARD), BY_BOARD),
    )
    yield graph(
        "Frames skipped",
        "Frames that came faster than the board could take them.",
        "suffix: fps",
        (rate("frames_skipped_total", BOARD), BY_BOARD),
    )
    yield graph(
        "Latency, 99th percentile",
        "From a frame's last packet to its show.",
        "s",
        (slowest("frame_latency_seconds"), BY_BOARD),
    )
    yield graph(
        "USB write, 99th percentile",
        "If it rises on several boards at once, they share a hub.",
        "s",
        (slowest("board_write_seconds"), BY_BOARD),
    )
    yield graph(
        "USB traffic", "Bytes sent.", "Bps", (rate("board_written_bytes_total", BOARD), BY_BOARD)
    )
    yield graph(
        "USB faults a minute",
        "Use a shorter cable and a powered hub.",
        "none",
        (f"60 * {rate('board_errors_total', BOARD)}", f"errors: {BY_BOARD}"),
        (f"60 * {rate('board_reconnects_total', BOARD)}", f"returns: {BY_BOARD}"),
    )


def zones():
    level, on, console, source = (
        f"pixelgate_zone_{name}{{{HOST}}}" for name in ("level_ratio", "on", "console", "source")
    )
    by_zone = "{{zone}} on {{instance}}"
    yield graph("Zone level", "0 while it is off.", "percentunit", (f"{level} * {on}", by_zone))
    yield graph(
        "Who has the zone",
        "A console hides what was chosen by hand or by the schedule.",
        "none",
        (f"{console} > 0", f"console: {by_zone}"),
        (f"{source} > 0", "{{source}}: " + by_zone),
    )
    yield graph(
        "OSC and MQTT",
        "Up is 1 while OSC listens or MQTT is connected. The others are counted a second.",
        "none",
        (f"pixelgate_remote_up{{{HOST}}}", f"up: {BY_PROTOCOL}"),
        (rate("remote_commands_total"), f"commands: {BY_PROTOCOL}"),
        (f"sum without (reason) ({rate('remote_dropped_total')})", f"dropped: {BY_PROTOCOL}"),
    )


def supplies():
    estimated, rated = (f"pixelgate_supply_{n}_amperes{{{HOST}}}" for n in ("estimated", "rated"))
    wanted = f"pixelgate_supply_wanted_amperes{{{HOST}}}"
    gain = f"pixelgate_supply_gain_ratio{{{HOST}}}"
    yield graph("Draw", "Estimated from the frames, not measured.", "amp", (estimated, BY_SUPPLY))
    about = "What the picture wants, of the rating. Over 100% it is dimmed."
    yield graph("Demand", about, "percentunit", (f"{wanted} / {rated}", BY_SUPPLY))
    yield graph("Limiter", "100% while it is not limiting.", "percentunit", (gain, BY_SUPPLY))


def hosts():
    processes = {"engine": "process", "manager": "pixelgate_manager_process"}.items()
    cpu = [
        (f"rate({prefix}_cpu_seconds_total{{{HOST}}}[$__rate_interval])", f"{name}: {BY_HOST}")
        for name, prefix in processes
    ]
    memory = [
        (f"{prefix}_resident_memory_bytes{{{HOST}}}", f"{name}: {BY_HOST}")
        for name, prefix in processes
    ]
    running = (
        f"(time() - process_start_time_seconds{{{HOST}}})"
        f" * on (instance) group_left (version) pixelgate_build_info{{{HOST}}}"
    )
    yield graph("CPU", "Of one core. Linux only.", "percentunit", *cpu)
    yield graph("Memory", "Resident. Linux only.", "bytes", *memory)
    about = "A fall is a restart. Linux only."
    yield graph("Running for", about, "s", (running, "{{version}} on {{instance}}"))
    about = "The process behind the page was replaced. The LEDs are not affected."
    restarts = f"pixelgate_manager_restarts_total{{{HOST}}}"
    yield graph("Manager restarts", about, "none", (restarts, BY_HOST))


def choice(name, values):
    return (
        dashboard.QueryVariable(name)
        .label(name.title())
        .datasource(SOURCE)
        .query(values)
        .refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED)
        .sort(model.VariableSort.NATURAL_ASC)
        .multi(True)
        .include_all(True)
        .all_value(".*")
        .current(model.VariableOption(text="All", value="$__all"))
    )


def build() -> str:
    built = (
        dashboard.Dashboard("pixelgate")
        .uid("pixelgate")
        .description("Is the show healthy, and if not, where?")
        .tags(["pixelgate"])
        .refresh("5s")
        .time("now-30m", "now")
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .with_variable(dashboard.DatasourceVariable("datasource").label("Data").type("prometheus"))
        .with_variable(choice("host", 'label_values(up{job="pixelgate"}, instance)'))
        .with_variable(choice("board", f"label_values(pixelgate_board_up{{{HOST}}}, board)"))
    )
    number = 0
    for title, panels in {
        "Is the show healthy?": overview(),
        "Network": network(),
        "Boards": boards(),
        "Zones": zones(),
        "Supplies": supplies(),
        "Hosts": hosts(),
    }.items():
        built.with_row(dashboard.Row(title).id(number := number + 1))
        for each in panels:
            built.with_panel(each.id(number := number + 1))
    plain = json.loads(JSONEncoder().encode(built.build()))
    return json.dumps(plain, indent=1, sort_keys=True) + "\n"


if __name__ == "__main__":
    PATH.write_text(build(), encoding="utf-8", newline="\n")
