"""What merging, the picture options and being watched add to the plain load."""

from benchmarks.admin import PAGES, open_pages
from benchmarks.report import YES, Figure, Result, flaws
from benchmarks.trial import GAMMA, run_pixelgate, try_out
from tests.support.pixelgate import Pixelgate
from tests.support.venues import full_ports, loopback_venue

TWICE = ("at most", 2)
CHAINS_A_SUPPLY, AMPS_A_CHAIN = 16, 1.5


def merge(plan):
    setup = plan.sacn_only().setup(512, seconds=4)
    plain, merged = run_pixelgate(setup), run_pixelgate(setup._replace(sources=2))
    figures = [
        Figure("CPU per packet, one source", plain.cost.per_packet, "us"),
        Figure("CPU per packet, two sources", merged.cost.per_packet, "us"),
        Figure("Ratio", merged.cost.per_packet / plain.cost.per_packet, "x", TWICE),
        Figure("Packets lost", merged.cost.lost),
        Figure("Frames lost", merged.frames_lost),
        Figure("Last frame is the highest of both", merged.exact, "", YES),
    ]
    yield Result(f"Two merged sources: {setup}", figures, flaws(plain=plain, merged=merged))


def picture(plan):
    setup = plan.setup(512, seconds=4)
    # Dithering has nothing to do on a 16-bit chip.
    for chip in ("ws2816", "ws2812"):
        chains = full_ports(setup.universes, gamma=GAMMA, chip=chip)
        plain = run_pixelgate(setup, loopback_venue(chains))
        with Pixelgate(_shaped_venue(chains), setup.host) as pixelgate:
            shaped = try_out(setup, pixelgate.wait_until_ready())
            limiting = all(supply["gain"] < 1 for supply in pixelgate.status()["supplies"])
        before, after = (trial.cost.cpu / sum(trial.shown) * 1e6 for trial in (plain, shaped))
        figures = [
            Figure("CPU per frame shown, plain", before, "us"),
            Figure("CPU per frame shown, with all three", after, "us"),
            Figure("Ratio", after / before, "x", TWICE),
            Figure("Frames shown, against plain", sum(shaped.shown) / sum(plain.shown), "x"),
            Figure("Packets lost", shaped.cost.lost),
            Figure("Every supply was limiting", limiting, "", YES),
        ]
        title = f"Smoothing, dithering and power limit: {setup}, {chip.upper()}"
        yield Result(title, figures, flaws(plain=plain, shaped=shaped))


def _shaped_venue(chains) -> str:
    names = [chain["name"] for chain in chains]
    groups = [names[at : at + CHAINS_A_SUPPLY] for at in range(0, len(names), CHAINS_A_SUPPLY)]
    supplies = [
        {"name": f"supply-{number}", "amps": AMPS_A_CHAIN * len(group), "chains": group}
        for number, group in enumerate(groups)
    ]
    shaped = [chain | {"smooth": True, "dither": True} for chain in chains]
    return loopback_venue(shaped, supply=supplies)


def watched(plan):
    setup = plan.setup(512, seconds=8)
    alone = run_pixelgate(setup)
    with (
        Pixelgate(setup.venue(), setup.host) as pixelgate,
        open_pages(pixelgate.wait_until_ready()) as viewers,
    ):
        ours, log = try_out(setup, pixelgate), viewers.log
    previews = min(log.count(f"page {number} preview") for number in range(PAGES))
    figures = [
        *ours.delivery(),
        Figure("Frames lost when nobody watches", alone.frames_lost),
        Figure("CPU, against nobody watching", ours.cost.cpu / alone.cost.cpu, "x"),
        Figure("Scrapes answered", log.count("scraped"), "", ("at least", int(setup.seconds))),
        Figure("Previews, worst page", previews),
        Figure("Every page stayed open", "Traceback" not in log, "", YES),
    ]
    title = f"A scrape a second and {PAGES} open pages: {setup}"
    yield Result(title, figures, flaws(alone=alone, watched=ours))
