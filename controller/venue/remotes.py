"""[osc] and [mqtt]. Each is off unless the file has its table."""

from ipaddress import IPv4Address
from pathlib import Path

from controller.venue.faults import Place, shown
from controller.venue.listeners import allowed_networks, listen_at, parse_endpoint
from controller.venue.model import Endpoint, Listener, Mqtt, Osc
from controller.venue.schema import MqttTable, OscTable, VenueTable
from controller.venue.tables import read, require

_OSC = Endpoint("0.0.0.0", 9000)
_MQTT_PORT, _MQTT_TLS_PORT = 1883, 8883


def resolve_osc(venue: VenueTable, top: Place, others: dict[str, Listener]) -> Osc | None:
    if "osc" not in venue.model_fields_set:
        return None
    at = top.inside(("osc",), "[osc]")
    given = read(OscTable, venue.osc, at)
    listen = listen_at(given, at, _OSC)
    for name, other in others.items():
        hosts = {listen.host, other.listen.host}
        overlap = len(hosts) == 1 or "0.0.0.0" in hosts
        if other.enabled and overlap and 0 < listen.port == other.listen.port:
            problem = f"{name} also listens on UDP port {listen.port}"
            at.fault("listen", problem, "Give each protocol its own port")
    feedback = dict.fromkeys(_feedback(text, listen, at) for text in given.feedback)
    allow = allowed_networks(given.allow, at)
    return Osc(listen, allow, tuple(filter(None, feedback)), given.reply_port)


def resolve_mqtt(venue: VenueTable, top: Place) -> Mqtt | None:
    if "mqtt" not in venue.model_fields_set:
        return None
    at = top.inside(("mqtt",), "[mqtt]")
    given = read(MqttTable, venue.mqtt, at)
    require(given, at, "broker")
    if given.password is not None and given.password_file:
        at.fault("password_file", "there is a password as well", "Keep one of the two")
    if given.password is not None or given.password_file:
        require(given, at, "username")
    if given.ca_file and given.tls is False:
        at.fault("ca_file", "ca_file has no use while tls is false", "Remove one of the two")
    tls = bool(given.tls or given.ca_file)
    broker = _broker(given.broker, tls, at) if given.broker is not None else None
    if broker is None:
        return None
    if broker.port == _MQTT_TLS_PORT and given.tls is None and not tls:
        at.warn("broker", f"port {broker.port} is usually for TLS", "Set tls to true or false")
    return Mqtt(
        broker=broker,
        username=given.username,
        password=given.password,
        password_file=_file(given.password_file, "password_file", at),
        tls=tls,
        ca_file=_file(given.ca_file, "ca_file", at),
        topic=given.topic,
        discovery=given.discovery_prefix if given.discovery else None,
    )


def _feedback(text: str, listen: Endpoint, at: Place) -> Endpoint | None:
    try:
        target = parse_endpoint(text.strip(), 0, ipv6=False)
        address = IPv4Address(target.host)
        if not target.port or address.is_multicast or address.is_unspecified or address.is_reserved:
            raise ValueError(text)
    except ValueError:
        remedy = 'Write the address and port of one device, such as "10.0.0.5:9001"'
        at.fault("feedback", f"feedback cannot hold {shown(text)}", remedy)
        return None
    if target == listen or (target.is_loopback and listen == (_OSC.host, target.port)):
        problem = f"{shown(text)} is where pixelgate itself listens"
        at.fault("feedback", problem, "Name the port on which the other program listens")
    return target


def _broker(text: str, tls: bool, at: Place) -> Endpoint | None:
    try:
        broker = parse_endpoint(text.strip(), _MQTT_TLS_PORT if tls else _MQTT_PORT, ipv6=True)
        broker.host.encode("idna")
        if broker.port:
            return broker
    except ValueError:
        pass
    if "@" in text:
        remedy = "Put them in username and password"
        at.fault("broker", "broker cannot hold a user name or password", remedy)
    else:
        remedy = 'Write "host" or "host:port", such as "10.0.0.2:1883". For TLS, add tls = true'
        at.fault("broker", f"broker cannot be {shown(text)}", remedy)
    return None


def _file(name: str | None, key: str, at: Place) -> Path | None:
    """It is read at each attempt to connect, so its absence need not stop the show."""
    if name is None:
        return None
    path = at.report.path.parent / name
    try:
        path.stat()
    except OSError as error:
        problem = f"{key} {shown(name)} cannot be read: {error.strerror}"
        at.warn(key, problem, "Check the path, which starts at this file's folder", passing=True)
    return path
