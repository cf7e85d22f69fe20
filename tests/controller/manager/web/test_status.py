from protocols.wire.packets import Protocol
from tests.controller.rehearsal import Rehearsal
from tests.support.packets import ddp


def test_ddp_is_reported_in_bytes_and_never_as_universes():
    show = Rehearsal("universe = ; ddp_offset = 500; pixels = 10", "universe = 7")
    show.receive(Protocol.DDP, [ddp(500, range(30))])
    show.wait()
    sample, state = show.reports()
    chains = [(c["universes"], c["ddp_bytes"], c["live"]) for c in state["chains"]]
    assert chains == [([], [500, 529], True), ([7], None, False)]
    assert state["universes"] == {"patched": 1, "live": 0}
    assert state["sources"][0]["universes"] == []
    assert (sample("pixelgate_universes_patched"), sample("pixelgate_universes_live")) == (1, 0)
