"""The entities that Home Assistant finds. Every host describes the zones in the same way."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from controller.manager.remote.mqtt.topics import Topics, identifier

_Entity = tuple[str, str, dict[str, Any]]
"""Its component, its name in a topic, and its settings."""


def configs(topics: Topics, offered: Mapping[str, list[str]], hosts: list[str]) -> dict[str, str]:
    """By topic, for the zones and the health of `hosts`."""
    if not topics.discovery:
        return {}
    device = {"identifiers": [f"pixelgate_{topics.id}"], "name": topics.root, "model": "pixelgate"}
    entities = [each for zone, shows in offered.items() for each in _zone(topics, zone, shows)]
    entities += [each for host in hosts for each in _health(topics, host)]
    return {
        topics.config(component, name): json.dumps(
            {**settings, "unique_id": f"pixelgate_{topics.id}_{name}", "device": device}
        )
        for component, name, settings in entities
    }


def _zone(topics: Topics, zone: str, shows: list[str]) -> Iterator[_Entity]:
    shared = {
        "command_topic": topics.zone(zone, "set"),
        "availability": [{"topic": topics.host(host, "status")} for host in topics.hosts],
        "availability_mode": "any",
    }
    light = {
        "name": zone,
        "schema": "json",
        "state_topic": topics.zone(zone, "state"),
        "brightness": True,
        "supported_color_modes": ["rgb"],
        # 2024.3 refuses the modes without this key, and later releases pass over it.
        "color_mode": True,
        "effect": bool(shows),
        "effect_list": shows,
    }
    yield "light", f"zone-{identifier(zone)}", light | shared
    button = {"name": f"{zone} release", "payload_press": "RELEASE"}
    yield "button", f"release-{identifier(zone)}", button | shared


def _health(topics: Topics, host: str) -> Iterator[_Entity]:
    label = f"{host} " if len(topics.hosts) > 1 else ""
    shared = {
        "state_topic": topics.host(host, "health"),
        "availability_topic": topics.host(host, "status"),
        "entity_category": "diagnostic",
    }
    problem = {
        "name": f"{label}health",
        "device_class": "problem",
        "value_template": "{{ 'OFF' if value_json.health == 'ok' else 'ON' }}",
        "json_attributes_topic": topics.host(host, "health"),
    }
    yield "binary_sensor", f"health-{identifier(host)}", problem | shared
    text = {"name": f"{label}finding", "value_template": "{{ value_json.problem or 'OK' }}"}
    yield "sensor", f"finding-{identifier(host)}", text | shared
