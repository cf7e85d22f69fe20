"""One connection to the broker: what is heard, and keeping what it retains up to date."""

import asyncio
import time
from contextlib import suppress

import aiomqtt

from controller.errors import RefusalError
from controller.link import messages as m
from controller.link.channel import LinkError
from controller.manager.remote.commands import Command, CommandError, Commands
from controller.manager.remote.mqtt import discovery, payloads
from controller.manager.remote.mqtt.sharing import Sharing
from controller.manager.remote.mqtt.topics import Topics
from controller.manager.remote.report import Report
from controller.manager.remote.stage import Stage
from controller.venue.model import Mqtt

_MESSAGES_A_SECOND = 2000
_MESSAGES_AT_ONCE = 50
_MOST_STALE = 4000
_RETAINED_SECONDS = 0.3
"""Time for what the broker retains to arrive, so that an outdated state is not announced."""


class Session:
    def __init__(
        self,
        client: aiomqtt.Client,
        settings: Mqtt,
        stage: Stage,
        commands: Commands,
        report: Report,
    ) -> None:
        self._client, self._settings, self._stage = client, settings, stage
        self._commands, self._report = commands, report
        self._venue = stage.venue()
        self._topics = Topics(settings, self._venue)
        self._sharing = Sharing()
        self._subscribed = False
        self._offered: dict[str, list[str]] | None = None
        self._configs: dict[str, str] = {}
        self._published: dict[str, str] = {}
        self._entities: set[str] = set()
        """The topics of every entity that should exist, those of other hosts too."""
        self._stale: set[str] = set()
        self._online: set[str] = set()

    async def listen(self) -> None:
        """Until `MqttError`."""
        heard = 0
        async for message in self._client.messages:
            self._hear(message.topic.value, message.payload, message.retain)
            if (heard := heard + 1) % _MESSAGES_AT_ONCE == 0:
                await asyncio.sleep(_MESSAGES_AT_ONCE / _MESSAGES_A_SECOND)

    async def update(self) -> None:
        if self._venue is not self._stage.venue() or not self._subscribed:
            await self._subscribe()
        with suppress(LinkError):
            await self._take_choices()
            await self._publish_changes()
        while self._stale:
            self._published.pop(topic := self._stale.pop(), None)
            await self._client.publish(topic, retain=True)
        self._report.peers = sorted(self._online & set(self._topics.hosts) - {self._topics.me})

    async def leave(self, for_good: bool) -> None:
        """The broker sends our last will only if we vanish."""
        status = self._topics.host(self._topics.me, "status")
        for topic in list(self._published) if for_good else ():
            if topic != status:
                await self._client.publish(topic, retain=True)
        await self._client.publish(status, "offline", qos=1, retain=True)

    async def _subscribe(self) -> None:
        """Each time, the broker sends all that it retains, and so shows what a reload removed."""
        self._venue, self._subscribed, self._offered = self._stage.venue(), True, None
        self._topics = topics = Topics(self._settings, self._venue)
        zones: dict[str, list[str]] = {name: [] for name in topics.zones.values()}
        self._entities = set(discovery.configs(topics, zones, topics.hosts))
        answers = await self._client.subscribe([(each, 0) for each in topics.subscriptions()])
        if any(getattr(answer, "is_failure", False) for answer in answers):
            problem = "The MQTT broker does not let pixelgate read its topics."
            remedy = f"Let its user read and write {topics.root}/# and Home Assistant's topics."
            self._report.complain("login", problem, remedy, "warning")
        await asyncio.sleep(_RETAINED_SECONDS)

    def _hear(self, topic: str, payload: bytes, retained: bool) -> None:
        topics = self._topics
        if not payload:
            # Removed by a host with an older file, say. If we still want it, it is put back.
            self._published.pop(topic, None)
        if topic == f"{topics.discovery}/status":
            if payload == b"online" and not retained:
                self._published.clear()
            return
        known = True
        try:
            match topic.removeprefix(f"{topics.root}/").split("/"):
                case [_, "set"] | ["zone", _, "set"] as levels:
                    self._hear_command(levels[:-1], topic, payload, retained)
                case ["zone", zone, "choice"] if zone in topics.zones:
                    if self._venue.node:
                        self._sharing.hear(topics.zones[zone], payload, time.time())
                case ["zone", zone, "state" | "choice"]:
                    known = zone in topics.zones
                case ["host", host, "status" | "health" as leaf]:
                    known = host in topics.hosts
                    if known and leaf == "status":
                        self._hear_status(host, topic, payload)
                case [*_, owner, _, "config"] if owner == topics.id:
                    known = topic in self._entities
        except CommandError as error:
            self._report.refuse(topic, error)
        if retained and not known and len(self._stale) < _MOST_STALE:
            self._stale.add(topic)

    def _hear_status(self, host: str, topic: str, payload: bytes) -> None:
        if payload == b"online":
            self._online.add(host)
        else:
            self._online.discard(host)
            # The will of our connection before this one can come late.
            self._published.pop(topic, None)

    def _hear_command(self, target: list[str], topic: str, payload: bytes, retained: bool) -> None:
        if not payload:  # Somebody clears a retained one.
            return
        self._report.received += 1
        if retained:
            self._report.dropped["retained"] += 1
            return
        command: Command
        match target:
            case ["blackout"]:
                command = m.SetBlackout(payloads.switch(payload))
            case ["master"]:
                command = m.SetMaster(payloads.level(payload))
            case ["zone", zone] if zone in self._topics.zones:
                command = m.Act(self._topics.zones[zone], payloads.action(payload))
            case _:
                raise CommandError("There is no such zone. `pixelgate zone list` names them.")
        self._commands.put(command, topic)

    async def _take_choices(self) -> None:
        for zone, decision in self._sharing.to_take(time.time()):
            try:
                await self._stage.engine.ask(m.Follow(zone, decision))
            except LinkError:
                self._sharing.waiting.setdefault(zone, decision)
                raise
            except RefusalError as error:
                problem = f'Zone "{zone}" cannot follow the other hosts: {error}'
                remedy = "Give every host the same venue file and stored shows."
                self._report.complain("not_following", problem, remedy, "warning")

    async def _publish_changes(self) -> None:
        topics, programme = self._topics, self._venue.programme
        view = await self._stage.engine.ask(m.GetRemoteView())
        if self._venue.node:
            for zone, payload in self._sharing.to_publish(view.decisions, time.time()):
                await self._client.publish(topics.zone(zone, "choice"), payload, retain=True)
        if zones := self._sharing.ahead(time.time()):
            problem = (
                f'Zone "{zones[0]}" ignores a choice from a host whose clock is ahead of ours.'
            )
            remedy = "Let every host reach a time server."
            self._report.complain("clocks", problem, remedy, "warning")
        if (offered := await self._stage.offered()) != self._offered:
            self._offered, self._configs = offered, discovery.configs(topics, offered, [topics.me])
        wanted = dict(self._configs)
        for name, state in view.zones.items():
            wanted[topics.zone(name, "state")] = payloads.light_state(state, programme)
        wanted[topics.host(topics.me, "health")] = payloads.health(self._stage.findings(), view)
        wanted[topics.host(topics.me, "status")] = "online"
        for topic, payload in wanted.items():
            if self._published.get(topic) != payload:
                self._published[topic] = payload
                await self._client.publish(topic, payload, retain=True)
