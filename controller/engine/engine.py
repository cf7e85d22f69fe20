"""The engine put together, and what it does about each request."""

import asyncio
import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import Any, Self

from controller.engine.layers.console import LISTENING
from controller.engine.layers.zone import RunningZone
from controller.engine.loop import FrameLoop
from controller.engine.network import Network
from controller.engine.pipeline import Pipeline, Setup
from controller.engine.playback.transport import Transport
from controller.engine.state_file import Choices, StateFile
from controller.errors import ShowError
from controller.link import messages as m
from controller.link.snapshot import BoardState, Snapshot, SocketState, SupplyState, UniverseState
from controller.link.zones import RemoteView, ZoneStates
from controller.patch.plan import Plan
from outputs.rig import Rig

_STATE_PERIOD = 1.0
_LOADING_PATIENCE = 10.0
_DISK_PATIENCE = 1.0


class Engine:
    """Entering opens sockets and boards, or raises `StartError`. Leaving keeps the LEDs lit."""

    def __init__(
        self,
        plan: Plan,
        rig: Rig,
        state_file: StateFile | None = None,
        clock: Callable[[], float] = time.monotonic,
        wall: Callable[[], float] = time.time,
    ) -> None:
        self.pipeline = Pipeline(plan, rig, clock, wall)
        self.network = Network(self.pipeline)
        self.transport = Transport(self.pipeline)
        self.frames: FrameLoop | None = None
        self._state_file = state_file
        self._opened = AsyncExitStack()

    @property
    def alive(self) -> bool:
        return self.frames is None or self.frames.alive

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            stack.push_async_callback(self.transport.close)
            await stack.enter_async_context(self.network)
            if self._state_file:
                await self.restore(await asyncio.to_thread(self._state_file.read))
            self.pipeline.rig.start()
            stack.callback(self.pipeline.rig.stop)
            self.frames = FrameLoop(self.pipeline, self.network)
            stack.callback(self.frames.stop)
            if state_file := self._state_file:
                stack.push_async_callback(lambda: state_file.close(self.choices()))
                stack.callback(asyncio.create_task(self._keep_choices(state_file)).cancel)
            self._opened = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._opened.aclose()

    async def change(self, plan: Plan) -> None:
        """Raises `StartError` if a socket cannot be opened, and then nothing has changed."""
        setup = await asyncio.to_thread(Setup, plan)
        (self.frames or self.pipeline).change(setup)

    def choices(self) -> Choices:
        layers, played = self.pipeline.layers, self.transport.played
        hidden = layers.console.expected(self.pipeline.now) if layers.waits_under_console else ()
        # Only hosts compare these times, and elsewhere they would cause needless writes.
        decided = layers.zones.decided if self.pipeline.venue.node else {}
        return Choices(
            layers.master, layers.blackout, played, hidden, layers.zones.choices, decided
        )

    async def restore(self, choices: Choices) -> None:
        """No frame is made until all of them are in force."""
        pipeline, layers = self.pipeline, self.pipeline.layers
        layers.console.expect(pipeline.plan.rows, pipeline.now + LISTENING)
        layers.console.expect(
            choices.console_universes, pipeline.now + pipeline.venue.shows.start_wait
        )
        layers.master, layers.blackout = choices.master, choices.blackout
        layers.zones.restore(choices.zones, choices.decided)
        if choices.played:
            await self.transport.resume(choices.played)
        if choices.blackout:
            pipeline.set_blackout(True)  # LEDs may still be lit from before.

    async def answer(self, request: m.Request[Any]) -> object:
        pipeline, transport = self.pipeline, self.transport
        match request:
            case m.IsAlive():
                return self.alive
            case m.GetSnapshot(with_levels):
                return self.snapshot(with_levels)
            case m.GetUniverse(universe):
                return self._universe(universe)
            case m.GetFrames():
                return pipeline.frames()
            case m.GetWire(chain):
                return pipeline.wire(chain) if chain in pipeline.plan.chains else None
            case m.GetLevels():
                return transport.levels()
            case m.GetZones():
                return ZoneStates(pipeline.layers.zone_states(), pipeline.layers.blackout)
            case m.GetRemoteView():
                layers = pipeline.layers
                decisions = layers.zones.decisions
                return RemoteView(layers.zone_states(), decisions, layers.master, layers.blackout)
            case m.GetPlayback():
                return transport.state()
            case m.StopRecording():
                return await transport.stop_recording()
        await self._obey(request)
        # So that what the operator has seen confirmed outlasts a power cut.
        if self._state_file and (writing := self._state_file.keep(self.choices())):
            await asyncio.wait([writing], timeout=_DISK_PATIENCE)
        return None

    def snapshot(self, with_levels: bool = False) -> Snapshot:
        pipeline, network, layers = self.pipeline, self.network, self.pipeline.layers
        merger = pipeline.receiver.merger
        return Snapshot(
            now=pipeline.now,
            generation=pipeline.generation,
            alive=self.alive,
            overloaded=self.frames is not None and self.frames.workload.overloaded,
            input=pipeline.receiver.report(),
            levels=merger.levels.copy() if with_levels and merger.live.any() else None,
            sockets={
                protocol: SocketState(
                    inlet.address, inlet.buffer_bytes, inlet.kernel_drops(), inlet.inode
                )
                for protocol, inlet in network.inlets.items()
            },
            multicast_interfaces=network.groups.interfaces if network.groups else [],
            announced=network.directory.listings(),
            outsiders=network.responder.outsiders,
            boards={
                name: BoardState(writer.stats, writer.tried.is_set())
                for name, writer in pipeline.rig.writers.items()
            },
            supplies={
                each.supply.name: SupplyState(each.amps, each.wanted_amps, each.gain)
                for each in pipeline.limiters
            },
            master=layers.master,
            blackout=layers.blackout,
            patterns=dict(layers.patterns.running),
            playback=self.transport.state(),
            zones=layers.zone_states(),
            state_file_problem=self._state_file.problem if self._state_file else None,
        )

    async def _obey(self, request: m.Request[Any]) -> None:
        pipeline, transport = self.pipeline, self.transport
        match request:
            case m.SetMaster(master):
                pipeline.set_master(master)
            case m.SetBlackout(blackout):
                pipeline.set_blackout(blackout)
            case m.SetPattern(chains, pattern, seconds):
                pipeline.set_pattern(chains, pattern, seconds)
            case m.Identify(board, seconds):
                if writer := pipeline.rig.writers.get(board):
                    writer.identify(seconds)
            case m.Play(name, loop, over_console):
                await transport.play(name, loop, over_console)
            case m.Act(zone, action):
                acted = pipeline.layers.zones.act(zone, action, pipeline.now)
                await self._show(acted, chosen=action.content is not None)
            case m.Follow(zone, decision):
                if followed := pipeline.layers.zones.follow(zone, decision, pipeline.now):
                    await self._show(followed, chosen=True)
            case m.Stop():
                transport.stop()
            case m.StartRecording(name, seconds, replace):
                await transport.record(name, seconds, replace)
            case m.ShowChanged(name):
                transport.note_changed(name)
            case _:
                raise NotImplementedError(request)

    async def _show(self, zone: RunningZone, chosen: bool) -> None:
        """Waits for a show that is chosen to load, in order to say if it cannot."""
        self.pipeline.stir()
        if chosen:
            if loading := zone.shows.coming:
                await asyncio.to_thread(loading.wait, _LOADING_PATIENCE)
                self.pipeline.stir()
            if zone.refusal:
                raise ShowError(zone.refusal)

    def _universe(self, universe: int) -> UniverseState | None:
        universes, receiver = self.pipeline.plan.universes, self.pipeline.receiver
        row = bisect_left(universes, universe)
        if universes[row : row + 1] != (universe,):
            return None
        streams = receiver.streams_on(universe)
        return UniverseState(
            live=bool(receiver.merger.live[row]),
            slots=receiver.merger.levels[row].tobytes(),
            streams=[(receiver.describe(each.source), receiver.view(each)) for each in streams],
        )

    async def _keep_choices(self, state_file: StateFile) -> None:
        """Shows end and consoles come by themselves."""
        while True:
            await asyncio.sleep(_STATE_PERIOD)
            state_file.keep(self.choices())
