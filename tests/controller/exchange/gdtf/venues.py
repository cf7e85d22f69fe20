"""Venues that between them use all that an export can write."""

from tests.controller.venue.files import board, left, rig

ODD_NAME = "Façade <b a=\"1\">&amp; ]]> 1.5 '灯'"
LOOKS = [{"name": "warm", "colour": [255, 160, 60]}, {"name": "Été & co", "colour": [1, 2, 3]}]


def zone(name="bar", chains=("left",), channel=21, **keys):
    control = {"universe": 100, "channel": channel}
    return {"name": name, "chains": list(chains), "control": control, **keys}


def chain(name, port, **keys):
    return left(name=name, port=port, **keys)


def every_form():
    far = {"line": [[-99999.5, 0], [-0.00001, 1e-7]]}
    return rig(
        chain(ODD_NAME, 1, pixels=90, depth=16, place=far),
        chain("left", 2, pixels=129, universe=3, chip="sk6812-rgbw"),
        chain("LEFT", 3, pixels=2, universe=5, depth=16, fine_first=True, chip="ucs8904"),
        chain("灯", 4, pixels=1, universe=63999, channel=510),
        board=[board()],
        zone=[zone(), zone(ODD_NAME, ["灯"], channel=497, shows=[])],
        look=LOOKS,
    )
