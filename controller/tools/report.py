"""A survey as plain data: what `--json` prints, and the tables are made from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

from controller.tools.survey import Survey
from protocols.wire.artnet import PollReply
from protocols.wire.packets import Protocol

Row = dict[str, Any]


def report(survey: Survey, first_address: int) -> Row:
    return {
        "seconds": round(survey.seconds, 3),
        "nodes": list(_nodes(survey.replies.values())),
        "streams": list(_streams(survey, first_address)),
        "syncs": [
            _source(protocol, address, cid)
            | {"sync_address": number or None, "packets": pace.count, "rate": pace.rate}
            for (protocol, address, cid, number), pace in sorted(survey.syncs.items())
        ],
        "announced": [
            _source(Protocol.SACN, listing.address, listing.cid)
            | {"name": listing.name, "universes": listing.universes, "complete": listing.complete}
            for listing in survey.directory.listings()
        ],
        "ddp": [
            {
                "address": address,
                "to": to or None,
                "offset": sender.span.start if sender.span else None,
                "bytes": len(sender.span or ()),
                "colours": sender.colours,
                "depth": sender.bits,
                "packets": sender.packets.count,
                "pushes": sender.pushes.count,
                "rate": sender.pushes.rate,
            }
            for (address, to), sender in sorted(survey.ddp.items())
        ],
        "unreadable": [
            {"protocol": protocol.value, "address": address, "reason": reason, "packets": count}
            for (protocol, address), reasons in sorted(survey.unreadable.items())
            for reason, count in reasons.items()
        ],
        "notes": survey.notes,
    }


def _source(protocol: Protocol, address: str, cid: bytes) -> Row:
    text = str(UUID(bytes=cid)) if cid else None
    return {"protocol": protocol.value, "address": address, "cid": text}


def _nodes(replies: Iterable[PollReply]) -> Iterator[Row]:
    by_address = defaultdict(list)
    for reply in sorted(replies, key=lambda reply: (reply.ip, reply.bind_index)):
        by_address[reply.ip].append(reply)
    for address, parts in by_address.items():
        yield {
            "address": address,
            "name": parts[0].short_name,
            "long_name": parts[0].long_name,
            "outputs": sorted({number for part in parts for number in part.outputs}),
            "inputs": sorted({number for part in parts for number in part.inputs}),
        }


def _streams(survey: Survey, first_address: int) -> Iterator[Row]:
    for key, stream in sorted(survey.streams.items()):
        assert stream.latest
        universe = key.number + (1 - first_address if key.protocol is Protocol.ARTNET else 0)
        yield _source(key.protocol, key.address, key.cid) | {
            "name": stream.latest.name,
            "physical": key.physical if key.protocol is Protocol.ARTNET else None,
            "to": key.to or None,
            "universe": universe if universe >= 1 else None,
            "wire_number": key.number,
            "priority": stream.latest.priority if key.protocol is Protocol.SACN else None,
            "slots": stream.slots,
            "packets": stream.levels.count,
            "rate": stream.levels.rate,
            "dark": stream.dark and stream.levels.count > 0,
            "sync_address": stream.sync_address or None,
            "slot_priorities": stream.slot_priorities,
            "preview": stream.latest.preview,
            "terminated": stream.latest.terminated,
            "missed": stream.missed,
            "out_of_order": stream.out_of_order,
        }
