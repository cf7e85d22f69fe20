"""The routes of scenes, recordings and sequences. Only the library turns a name into a file."""

from urllib.parse import quote

from aiohttp import web

from controller.link.playback import PlaybackState
from controller.manager.library import ShowLibrary
from controller.manager.web import show_shapes as shapes
from controller.manager.web.access import Access
from controller.manager.web.api import BINARY, PREFIX, Api
from controller.manager.web.body import stream
from controller.shows import limits
from controller.shows.folder import Entry

_SHOW = PREFIX + "/shows/{name}"
_PLAYING, _RECORDING = f"{PREFIX}/playing", f"{PREFIX}/recording"


def add_show_routes(api: Api, access: Access, library: ShowLibrary) -> None:
    async def may_replace(request: web.Request, body: shapes.Capture) -> bool:
        """Replacing loses a show as surely as deleting does."""
        if body.replace:
            await access.require(request, "admin")
        return body.replace

    async def shows() -> shapes.Shows:
        return {"shows": [_stored(entry) for entry in await library.entries()]}

    @api.route("GET", f"{PREFIX}/shows", "Every show, of any kind", shapes.Shows)
    async def get_shows(_: web.Request) -> shapes.Shows:
        return await shows()

    @api.route("PUT", _PLAYING, "Play a show", shapes.Playback, "operator", shapes.Play)
    async def put_playing(_: web.Request, body: shapes.Play) -> shapes.Playback:
        await library.play(body.name, loop=body.loop, over_console=body.over_console)
        return described(await library.state())

    @api.route("DELETE", _PLAYING, "Stop playing", shapes.Playback, "operator")
    async def delete_playing(_: web.Request) -> shapes.Playback:
        await library.stop()
        return described(await library.state())

    @api.route(
        "POST",
        f"{PREFIX}/capture",
        "Keep the console's levels as a scene",
        shapes.Stored,
        "operator",
        shapes.Capture,
    )
    async def post_capture(request: web.Request, body: shapes.Capture) -> shapes.Stored:
        return _stored(await library.capture(body.name, replace=await may_replace(request, body)))

    @api.route("PUT", _RECORDING, "Record the console", shapes.Playback, "operator", shapes.Record)
    async def put_recording(request: web.Request, body: shapes.Record) -> shapes.Playback:
        replace = await may_replace(request, body)
        await library.record(body.name, seconds=body.seconds, replace=replace)
        return described(await library.state())

    @api.route("DELETE", _RECORDING, "Stop recording, and keep it", shapes.Stored, "operator")
    async def delete_recording(_: web.Request) -> shapes.Stored:
        return _stored(await library.stop_recording())

    @api.route(
        "PUT",
        _SHOW,
        "Upload a show's file",
        shapes.Stored,
        "admin",
        upload=True,
        query=(("replace", ("true", "false")),),
    )
    async def put_show(request: web.Request) -> shapes.Stored:
        name, replace = request.match_info["name"], request.query.get("replace") == "true"
        data = stream(request, limits.FILE_BYTES)
        return _stored(await library.add(name, data, replace=replace))

    @api.route("GET", _SHOW, "Download a show's file", BINARY, "operator")
    async def get_show(request: web.Request) -> web.FileResponse:
        path = await library.path(request.match_info["name"])
        saved_as = f"attachment; filename*=UTF-8''{quote(path.name)}"
        headers = {"Content-Type": BINARY, "Content-Disposition": saved_as}
        return web.FileResponse(path, headers=headers)

    @api.route("DELETE", _SHOW, "Delete a show", shapes.Shows, "admin")
    async def delete_show(request: web.Request) -> shapes.Shows:
        await library.delete(request.match_info["name"])
        return await shows()


def described(state: PlaybackState) -> shapes.Playback:
    playback: shapes.Playback = {"playing": None, "recording": None}
    if playing := state.playing:
        playback["playing"] = {
            "name": playing.name,
            "position": playing.position,
            "seconds": playing.seconds,
            "loop": playing.loop,
            "over_console": playing.over_console,
        }
    if recording := state.recording:
        playback["recording"] = {
            "name": recording.name,
            "seconds": recording.seconds,
            "frames": recording.frames,
            "frames_dropped": recording.dropped,
            "bytes": recording.size,
        }
    return playback


def _stored(entry: Entry) -> shapes.Stored:
    return {
        "name": entry.name,
        "kind": entry.kind,
        "seconds": entry.seconds,
        "bytes": entry.size,
        "problem": entry.problem,
    }
