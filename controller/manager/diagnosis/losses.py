"""Packets that are lost or unreadable."""

from collections import defaultdict
from collections.abc import Iterator

from controller.link.snapshot import Snapshot
from controller.manager.diagnosis.finding import Finding
from controller.manager.diagnosis.recent import Recent
from controller.text import counted
from protocols.wire.packets import Protocol, Reason

_SECONDS = 10
_FEWEST = 10
_LOSS_SHARE = 0.01
_MALFORMED = [reason for reason in Reason if reason.startswith(("bad_", "too_short"))]


class PacketLosses:
    def __init__(self) -> None:
        self._recent: dict[Protocol, Recent] = defaultdict(lambda: Recent(_SECONDS))

    def review(self, state: Snapshot) -> Iterator[Finding]:
        for protocol, socket in state.sockets.items():
            counts, label = state.input.counts[protocol], protocol.label
            packets, missed, late, malformed, overflowed = self._recent[protocol].growth(
                state.now,
                counts.packets,
                counts.missed - counts.late,
                counts.dropped[Reason.SEQUENCE],
                sum(counts.dropped[reason] for reason in _MALFORMED),
                socket.kernel_drops or 0,
            )
            enough = max(_FEWEST, _LOSS_SHARE * packets)
            if overflowed > 0:
                yield Finding(
                    "kernel_drops",
                    "warning",
                    label,
                    f"This computer dropped {counted(overflowed, f'{label} packet')} in the last "
                    f"{_SECONDS} s, because its receive buffer was full.",
                    "Run `pixelgate doctor` with the venue file to check the buffer. Stop other "
                    "busy programs, or lower the console's frame rate.",
                )
            elif missed >= enough:
                yield Finding(
                    "packet_loss",
                    "warning",
                    label,
                    f"{missed / (packets + missed):.0%} of {label} packets were lost on the way "
                    f"in the last {_SECONDS} s.",
                    "Use a cable and not Wi-Fi, check cables and switches, and send unicast.",
                )
            if late >= enough:
                yield Finding(
                    "out_of_order",
                    "warning",
                    label,
                    f"{late:,} {label} packets came twice or out of order in the last "
                    f"{_SECONDS} s, and were ignored.",
                    "Make the console send each universe once, and look for a loop or a Wi-Fi "
                    "link in the network.",
                )
            if malformed >= _FEWEST:
                yield Finding(
                    "malformed",
                    "warning",
                    label,
                    f"{malformed:,} packets on the {label} port in the last {_SECONDS} s were "
                    f"not valid {label}.",
                    "Check the sender's protocol and port. For sACN, turn off any draft mode.",
                )
