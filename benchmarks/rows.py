"""The rows by name. Each takes a `Plan` and yields `Result`s."""

from benchmarks import (
    effects,
    features,
    limits,
    release,
    reloads,
    size,
    steadiness,
    throughput,
    timing,
)

ROWS = {
    "standard": throughput.standard,
    "peers": throughput.peers,
    "latency": timing.latency,
    "spread": timing.spread,
    "merge": features.merge,
    "picture": features.picture,
    "watched": features.watched,
    "effects": effects.effects,
    "steady": steadiness.steady,
    "reloads": reloads.memory,
    "release": release.against_release,
    "scale": size.scale,
    "idle": size.idle,
    "capacity": limits.capacity,
    "overload": limits.overload,
}
