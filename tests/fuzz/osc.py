"""OSC packets, as far as the commands that they become."""

from controller.link.messages import Act, SetMaster
from controller.manager.remote.commands import CommandError
from controller.manager.remote.osc import addresses, packets
from tests.support.osc import bundle, message

ZONES, SHOWS = addresses.Names(["bar", "Front door"]), addresses.Names(["warm", "2027"])


def run(data, _folder):
    try:
        messages = packets.decode(data)
    except packets.DamagedError:
        return False
    for each in messages:
        try:
            commands = addresses.commands(each, ZONES, SHOWS)
        except CommandError:
            continue
        for command in commands:
            if isinstance(command, SetMaster):
                assert 0 <= command.master <= 1
            if isinstance(command, Act):
                action = command.action
                assert command.zone in ZONES.all
                assert 0 <= (action.level or 0) <= 1
                assert 0 <= (action.fade or 0) <= 3600
                if isinstance(action.content, tuple):
                    assert all(0 <= level <= 0xFFFF for level in action.content)
    return True


def seeds(_folder):
    yield message("/zone/bar/show", "warm", 2.0)
    yield message("/zone/*/colour", 255, 160, 60)
    yield message("/zone/bar/colour", "#ffa03c")
    yield message("/zone/front_door/show/warm", 1.0)
    yield bundle(message("/master", 0.5), bundle(message("/zone/bar/toggle")))
