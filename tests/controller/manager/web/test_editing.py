import asyncio
import codecs
import errno
import os
import socket
import sys
from pathlib import Path

import pytest

from outputs import drivers
from outputs.board import Found
from tests.controller.manager.web.visitor import VENUE, visit

LONGER = VENUE.replace("pixels = 1 ", "pixels = 2 ")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")


def untouched(visitor, text=VENUE):
    on_disk = {path.name: path.read_text("utf-8") for path in visitor.file.parent.iterdir()}
    return on_disk == {"venue.toml": text} and visitor.service.pipeline.venue.chains[0].pixels == 1


@visit
async def test_an_edit_is_applied_saved_and_reverted(visitor):
    assert (await visitor.save("POST", "venue/revert"))[0] == 409
    status, saved = await visitor.save("PUT", "venue", text=LONGER)
    assert (status, saved["has_previous"], visitor.headers["ETag"]) == (200, True, saved["etag"])
    assert visitor.file.read_text("utf-8") == LONGER
    assert (await visitor.get("layout"))["chains"][0]["pixels"] == 2
    await visitor.save("PUT", "venue", text=LONGER)
    await visitor.save("POST", "venue/revert")
    assert visitor.file.read_text("utf-8") == VENUE
    assert (await visitor.get("layout"))["chains"][0]["pixels"] == 1


@visit
async def test_someone_elses_change_is_not_overwritten(visitor):
    assert await visitor.status("PUT", "venue", json={"text": LONGER}) == 428
    headers = {"If-Match": (await visitor.get("venue"))["etag"]}
    visitor.file.write_text(VENUE + "# mine\n", "utf-8")
    assert await visitor.status("PUT", "venue", json={"text": LONGER}, headers=headers) == 412
    assert untouched(visitor, VENUE + "# mine\n")
    headers = {"If-Match": (await visitor.get("venue"))["etag"]}
    both = (
        visitor.status("PUT", "venue", json={"text": t}, headers=headers) for t in (VENUE, LONGER)
    )
    assert sorted(await asyncio.gather(*both)) == [200, 412]


@visit
async def test_a_text_editor_that_saves_while_we_apply_wins(visitor, monkeypatch):
    async def slow_apply(venue):
        visitor.file.write_text(VENUE + "# mine\n", "utf-8")
        return await apply(venue)

    apply = visitor.service.manager.apply
    monkeypatch.setattr(visitor.service.manager, "apply", slow_apply)
    assert (await visitor.save("PUT", "venue", text=LONGER))[0] == 412
    assert untouched(visitor, VENUE + "# mine\n")


@visit
async def test_a_faulty_file_is_explained_and_not_saved(visitor):
    bad = VENUE.replace("port = 2", "port = 9")
    status, answer = await visitor.save("PUT", "venue", text=bad)
    assert (status, answer["faults"][0]["line"]) == (422, bad.split("\n").index("port = 9") + 1)
    _, verdict = await visitor.ask("POST", "venue/validate", json={"text": bad})
    assert (verdict["valid"], verdict["faults"]) == (False, answer["faults"])
    assert (await visitor.save("PUT", "venue", text="#" * 1_000_001))[0] == 422
    assert untouched(visitor)


@visit
async def test_a_file_that_cannot_be_applied_is_not_left_on_disk(visitor):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        listen = '[artnet]\nlisten = "127.0.0.1:'
        text = LONGER.replace(f"{listen}0", f"{listen}{other.getsockname()[1]}")
        assert (await visitor.save("PUT", "venue", text=text))[0] == 409
    assert untouched(visitor)


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
@visit
async def test_a_full_disk_changes_nothing(visitor, monkeypatch, step):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(step, full)
    status, answer = await visitor.save("PUT", "venue", text=LONGER)
    assert (status, "No space left" in answer["error"]) == (409, True)
    assert untouched(visitor)


@posix_only
@visit
async def test_nothing_takes_the_files_name_before_it_is_on_the_disk(visitor, monkeypatch):
    def replace(draft, path):
        steps.append((path.name, draft.stat().st_ino in steps))
        return rename(draft, path)

    steps, rename = [], Path.replace
    monkeypatch.setattr(os, "fsync", lambda handle: steps.append(os.fstat(handle).st_ino))
    monkeypatch.setattr(Path, "replace", replace)
    await visitor.save("PUT", "venue", text=LONGER)
    folder = visitor.file.parent.stat().st_ino
    assert steps[2:] == [("venue.toml.previous", True), folder, ("venue.toml", True), folder]


@posix_only
@visit
async def test_a_link_and_a_mode_are_kept(visitor):
    real = visitor.file.rename(visitor.file.with_name("winter.toml"))
    real.chmod(0o640)
    visitor.file.symlink_to(real.name)
    await visitor.save("PUT", "venue", text=LONGER)
    assert visitor.file.is_symlink()
    assert (real.read_text("utf-8"), real.stat().st_mode & 0o777) == (LONGER, 0o640)


@visit
async def test_a_file_stays_as_its_editor_saved_it(visitor):
    for mark, encoding, ending in (
        (codecs.BOM_UTF8, "utf-8", "\r\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (codecs.BOM_UTF32_LE, "utf-32-le", "\n"),
        (b"", "utf-16-le", "\r"),
        (b"", "cp1252", "\r\n"),
    ):
        visitor.file.write_bytes(mark + VENUE.replace("\n", ending).encode(encoding))
        assert (await visitor.get("venue"))["text"] == VENUE
        await visitor.save("PATCH", "venue/chain/0", values={"pixels": 2})
        assert visitor.file.read_bytes() == mark + LONGER.replace("\n", ending).encode(encoding)
    await visitor.save("PUT", "venue", text=VENUE + "# 舞台\n")
    assert visitor.file.read_text("utf-8") == VENUE + "# 舞台\n"


@posix_only
@visit
async def test_paths_sent_to_the_api_stay_in_the_venues_folder(visitor):
    folder = visitor.file.parent
    (outside := folder.parent / "other.csv").write_text("0,0\n1,1\n")
    (folder / "link.csv").symlink_to(outside)
    (folder / "good.csv").write_text("0,0\n1,1\n")
    (folder / "notes.csv").write_text("1,private\n")
    for name in (str(outside), "../other.csv", "link.csv", "venue.toml.passwords", "a\0.csv"):
        status, answer = await visitor.save("PATCH", "venue/chain/0", values={"curve": name})
        assert (status, "from here" in answer["faults"][0]["problem"]) == (422, True)
    status, answer = await visitor.save("PATCH", "venue/chain/0", values={"curve": "notes.csv"})
    assert (status, "private" in str(answer)) == (422, False)
    for text in (
        VENUE.replace('"virtual"', f'"adalight"\ndevice = "{outside}"'),
        VENUE.replace("[http]", '[http]\ntls_key = "good.csv"\ntls_certificate = "good.csv"'),
    ):
        _, verdict = await visitor.ask("POST", "venue/validate", json={"text": text})
        assert "from here" in verdict["faults"][0]["problem"]
    assert (await visitor.save("PATCH", "venue/chain/0", values={"curve": "good.csv"}))[0] == 200

    visitor.file.write_text(VENUE + 'curve = "../other.csv"\n', "utf-8")
    assert (await visitor.save("PATCH", "venue/chain/0", values={"pixels": 3}))[0] == 200
    outside.write_text("1,private\n")
    status, answer = await visitor.ask("POST", "venue/reload")
    state = await visitor.until("status", lambda state: "not a level" in str(state["findings"]))
    assert (status, "not a level" in state["reload_problem"]) == (422, True)
    assert "private" not in str(answer) + str(state).replace(str(folder), "")


@visit
async def test_the_forms_come_from_the_schema(visitor):
    forms = await visitor.get("venue/forms")
    fields = {field["key"]: field for field in forms["fields"]["chain"]}
    assert (fields["board"]["choices"], fields["depth"]["choices"]) == (["wall"], [8, 16])
    assert (fields["channel"]["minimum"], fields["channel"]["maximum"]) == (1, 512)
    assert (fields["reverse"]["type"], fields["current_ma"]["type"]) == ("boolean", "list")
    assert "DMX channel" in fields["channel"]["meaning"]
    assert [f["key"] for kind in forms["fields"].values() for f in kind if not f["meaning"]] == []
    assert forms["tables"]["board"] == [
        {"index": 0, "values": {"name": "wall", "driver": "virtual"}}
    ]
    assert (await visitor.save("PATCH", "venue/chain/2", values={}))[0] == 404
    assert (await visitor.save("PATCH", "venue/chain/0", values={"pixles": 2}))[0] == 400
    assert (await visitor.save("DELETE", "venue/board/0"))[0] == 422


@visit
async def test_a_new_board_is_offered_until_it_is_adopted(visitor, monkeypatch):
    looks = []
    plugged = [Found("usb", "E661", "a Pico"), Found("", None, "an adapter", device="COM77")]
    monkeypatch.setattr(drivers, "discover", lambda: looks.append(1) or plugged)
    offers, _ = await asyncio.gather(visitor.get("adoptable"), visitor.get("adoptable"))
    pico, adapter = (offer["values"] for offer in offers["boards"])
    assert pico == {"name": "board-1", "driver": "usb", "serial": "E661"}
    assert (adapter, looks) == ({"name": "board-2", "device": "COM77"}, [1])
    # As a virtual board, so that no real USB device is looked for.
    await visitor.save("POST", "venue/board", values=pico | {"driver": "virtual"})
    assert [o["description"] for o in (await visitor.get("adoptable"))["boards"]] == ["an adapter"]
