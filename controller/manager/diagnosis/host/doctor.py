"""Every check of this computer, for one venue or for the defaults."""

from pathlib import Path

from controller.manager.diagnosis.finding import Finding, venue_findings, worst_first
from controller.manager.diagnosis.host.boards import check_boards
from controller.manager.diagnosis.host.hubs import check_hubs
from controller.manager.diagnosis.host.network import check_buffer, check_interfaces
from controller.manager.diagnosis.host.ports import check_ports
from controller.network.interfaces import interfaces
from controller.venue.load import default_venue
from controller.venue.model import Venue
from outputs.drivers import discover
from outputs.flashing import loaders


def examine_host(venue: Venue | None, root: Path = Path("/")) -> dict[str, list[Finding] | None]:
    """The findings of each check; None for one that this system cannot make."""
    found = discover() + loaders.discover()
    settings = venue or default_venue()
    udp = {p: listener.listen for p, listener in settings.listeners.items() if listener.enabled}
    checks = {
        "Boards and USB permissions": check_boards(found, venue.boards if venue else None),
        "USB hubs": check_hubs(venue, found, root) if (root / "sys/bus/usb").is_dir() else None,
        "Receive buffer": check_buffer(venue, root),
        "Ports": check_ports(settings.http.listen, udp),
        "Interfaces": check_interfaces(venue, interfaces(ipv6=True)),
        **({"Venue file": iter(venue_findings(venue.warnings))} if venue else {}),
    }
    return {title: None if each is None else worst_first(each) for title, each in checks.items()}
