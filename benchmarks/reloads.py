"""Whether reloads leave memory behind."""

from statistics import median

from benchmarks import admin
from benchmarks.report import Figure, Result
from benchmarks.trial import FULL_SIZE
from benchmarks.usage import peak_megabytes
from tests.support.footprint import megabytes
from tests.support.pixelgate import Pixelgate
from tests.support.venues import full_ports, loopback_venue

RELOADS_A_SECOND = 10
"""So that --seconds shortens this row too."""
UNDER_200 = ("under", 200)
NOISE_MEGABYTES = 2


def memory(plan):
    setup = plan.setup(FULL_SIZE, seconds=10)
    reloads = max(2, round(setup.seconds * RELOADS_A_SECOND))
    for kind, edit in (("a new patch and curve each time", _change), ("the same file", _leave)):
        pixelgate = Pixelgate(setup.venue(), setup.host)
        edit(pixelgate, setup, 0)
        with pixelgate, setup.load() as load:
            address = pixelgate.wait_until_ready().listening(setup.protocol)
            with admin.open_pages(pixelgate):
                load.send(setup.warm_up_frames, address)
                sizes = [megabytes(pixelgate.pid)]
                for number in range(1, reloads + 1):
                    edit(pixelgate, setup, number)
                    admin.reload(pixelgate)
                    load.send(2, address)
                    sizes.append(megabytes(pixelgate.pid))
                peak = peak_megabytes(pixelgate.pid)
        fifth = max(1, reloads // 5)
        growth = median(sizes[-fifth:]) - median(sizes[1 : 1 + fifth])
        figures = [
            Figure("Before any reload", sizes[0], "MB", UNDER_200),
            Figure("After the first reload", sizes[1], "MB", UNDER_200),
            Figure("After the last reload", sizes[-1], "MB", UNDER_200),
            Figure("Peak", peak, "MB", UNDER_200),
            Figure("Growth, first fifth to last", growth, "MB", ("at most", NOISE_MEGABYTES)),
        ]
        title = f"Memory over {reloads} reloads of {kind}: {setup.universes:,} universes"
        yield Result(title, figures, [])


def _leave(*_):
    pass


def _change(pixelgate, setup, number):
    """Nothing that was made for an earlier file fits this one, so a cache would fill."""
    (pixelgate.folder / "curve.csv").write_text(f"0,0\n0.5,{0.1 + number / 10_000}\n1,1\n")
    chains = full_ports(setup.universes, curve="curve.csv")
    for each in chains:
        each["name"] += f"-{number}"
    chains[number % len(chains)]["pixels"] -= 1 + number % 80
    pixelgate.venue_path.write_text(loopback_venue(chains))
