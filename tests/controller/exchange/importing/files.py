"""Small QLC+ workspaces and xLights shows, and ways to read the venue that comes of them."""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from controller.exchange.importing.convert import convert
from protocols.wire.ddp import FIRST_SLOT

PANEL = Path(__file__).parents[3] / "data/qlcplus/artnet-panel.qxw"


def add(parent, tag, text=None, **attributes):
    given = {key: str(value) for key, value in attributes.items() if value is not None}
    element = SubElement(parent, tag, given)
    element.text = None if text is None else str(text)
    return element


def workspace(outputs=(("ArtNet", {}),) * 64):
    root = Element("Workspace", xmlns="http://www.qlcplus.org/Workspace")
    universes = add(add(root, "Engine"), "InputOutputMap")
    for number, (plugin, parameters) in enumerate(outputs):
        output = add(add(universes, "Universe", ID=number), "Output", Plugin=plugin)
        add(output, "PluginParameters", **parameters)
    return root


def fixture(root, name, slot, channels, mode="RGB", model="RGBPanel", **more):
    """Returns its ID."""
    number = len(root[0].findall("Fixture"))
    element = add(root[0], "Fixture")
    keys = {"Manufacturer": "Generic", "Model": model, "Mode": mode, "ID": number, "Name": name}
    keys |= {"Universe": slot // 512, "Address": slot % 512, "Channels": channels}
    for tag, text in (keys | more).items():
        add(element, tag, text)
    return number


def panel(root, width, height, name="Panel", mode="RGB", slot=0, cell=lambda i, row: (i, row)):
    """As "Add RGB Panel" does: a row that would pass channel 512 starts the next universe."""
    channels = width * len(mode.split()[0]) * (2 if "16" in mode else 1)
    group = add(root[0], "FixtureGroup")
    add(group, "Name", name)
    for row in range(height):
        if slot % 512 + channels > 512:
            slot += 512 - slot % 512
        number = fixture(root, f"{name} - Row {row + 1}", slot, channels, mode)
        slot += channels
        for head in range(width):
            x, y = cell(head, row)
            add(group, "Head", head, X=x, Y=y, Fixture=number)
    return root


def import_workspace(folder, root):
    (folder / "rig.qxw").write_bytes(tostring(root))
    return convert(folder / "rig.qxw")


def controller(name="Yard", protocol="E131", universes=range(1, 21), size=510, keep=None, **keys):
    element = Element("Controller", Name=name, **keys)
    for universe in universes:
        network = {"ComPort": name.lower(), "BaudRate": universe, "KeepChannelNumbers": keep}
        add(element, "network", NetworkType=protocol, MaxChannels=size, **network)
    return element


def model(name="Line", start=1, port=1, connection=None, **keys):
    keys = {"DisplayAs": "Single Line", "StringType": "RGB Nodes", "parm1": 1, "parm2": 4} | keys
    element = add(Element("models"), "model", name=name, StartChannel=start, **keys)
    add(element, "ControllerConnection", Port=port, **{"Protocol": "ws2811"} | (connection or {}))
    return element


def write_show(folder, *models, controllers=None):
    networks, layout = Element("Networks"), Element("xrgb")
    networks.extend([controller()] if controllers is None else controllers)
    add(layout, "models").extend(models)
    (folder / "xlights_networks.xml").write_bytes(tostring(networks))
    (folder / "xlights_rgbeffects.xml").write_bytes(tostring(layout))
    return folder


def import_show(folder, *models, controllers=None, choose=None):
    return convert(write_show(folder, *models, controllers=controllers), choose)


def addresses(chain):
    """Where each LED's red is: (universe, channel), or a DDP offset."""
    return [
        slot - FIRST_SLOT if slot >= FIRST_SLOT else (slot // 512 + 1, slot % 512 + 1)
        for slot in chain.slots[:, 0, 0].tolist()
    ]


def picture(venue):
    """The slots of each cell of the first matrix."""
    chains = {chain.name: chain for chain in venue.chains}
    return {
        tuple(cell): slots
        for name, cells in venue.matrices[0].cells.items()
        for cell, slots in zip(cells.tolist(), chains[name].slots.tolist(), strict=True)
    }


def noted(imported, *words):
    return any(all(word in note for word in words) for note in imported.notes)
