"""The merger against a slow, obvious model: every slot of every source, compared one by one."""

import random

import pytest

from tests.protocols.bench import Bench
from tests.support.packets import TERMINATED, artdmx, e131

WIDTH = 6
PLACES = [(universe, slot) for universe in (1, 2) for slot in range(WIDTH)]
# Coarse then fine, fine then coarse, and one pair across the two universes.
PAIRS = [((1, 0), (1, 1)), ((1, 3), (1, 2)), ((2, 3), (2, 4)), ((1, 5), (2, 0))]
VALUES = [0, 0, 1, 0x11, 0x12, 0xFF]


class Model:
    def __init__(self, ltp):
        self.ltp = ltp
        self.sources = {}
        self.levels = dict.fromkeys(PLACES, 0)
        self.clock = 0

    def send(self, name, priority, frame):
        source = self.sources.setdefault(name, {"values": {}, "changed": {}, "by_slot": {}})
        source["priority"] = priority
        self.clock += 1
        for place, value in frame.items():
            if value != source["values"].get(place, 0) and self.ltp:
                source["changed"][place] = self.clock
            source["values"][place] = value

    def merge(self):
        paired = {place for pair in PAIRS for place in pair}
        for places in [*PAIRS, *((place,) for place in PLACES if place not in paired)]:
            bids = [bid for source in self.sources.values() if (bid := self.bid(source, places))]
            if bids:
                self.levels.update(zip(places, max(bids)[2], strict=True))

    def bid(self, source, places):
        universe, slot = places[0]
        priority = source["priority"]
        if universe in source["by_slot"]:
            priority = [*source["by_slot"][universe], *[0] * WIDTH][slot]
            if priority == 0:
                return None
        changed = max(source["changed"].get(place, 0) for place in places)
        return priority, changed, [source["values"].get(place, 0) for place in places]


@pytest.mark.parametrize("ltp", [False, True], ids=["htp", "ltp"])
@pytest.mark.parametrize("seed", range(40))
def test_any_mix_of_sources_merges_as_the_model_does(seed, ltp):
    dice, model = random.Random(seed), Model(ltp)
    pairs = [[(universe - 1) * 512 + slot for universe, slot in pair] for pair in PAIRS]
    bench = Bench([1, 2], pairs, ltp=ltp, timeouts=dict.fromkeys(["artnet", "sacn"], 99))
    sequences = {}

    def sacn(name, universe, slots, **fields):
        sequences[name, universe] = number = (sequences.get((name, universe), 0) + 1) % 256
        return e131(universe, slots, number, cid=name.encode() * 16, **fields)

    for _ in range(40):
        name, act = dice.choice("abcA"), dice.random()
        if act < 0.15 and name in model.sources and name != "A":
            bench.sacn(*(sacn(name, universe, [], options=TERMINATED) for universe in (1, 2)))
            del model.sources[name]
        elif act < 0.3 and name in model.sources and name != "A":
            universe = dice.choice([1, 2])
            priorities = dice.choices([0, 1, 100, 100, 200], k=dice.randint(1, WIDTH))
            bench.sacn(sacn(name, universe, priorities, start_code=0xDD))
            model.sources[name]["by_slot"][universe] = priorities
        else:
            priority = 100 if name == "A" else dice.choice([0, 100, 100, 100, 150])
            frame = {u: dice.choices(VALUES, k=dice.randint(2, WIDTH)) for u in (1, 2)}
            if name == "A":
                bench.artnet(*(artdmx(u - 1, slots) for u, slots in frame.items()))
            else:
                bench.sacn(*(sacn(name, u, slots, priority=priority) for u, slots in frame.items()))
            values = {(u, n): value for u, slots in frame.items() for n, value in enumerate(slots)}
            model.send(name, priority, values)
        bench.wait(0.04)
        model.merge()
        assert bench.levels(1, WIDTH) + bench.levels(2, WIDTH) == list(model.levels.values())
