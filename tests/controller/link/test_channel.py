"""The link, against another side that refuses, fails, dies or stops reading."""

import asyncio
import pickle
from contextlib import asynccontextmanager

import pytest

from controller.engine import supervisor
from controller.errors import NoSuchShowError, RefusalError
from controller.link import messages as m
from controller.link.channel import Channel, LinkError, _Question
from tests.controller.inside import Inside, pipe
from tests.support.venues import chain, loopback_venue


def test_a_refusal_keeps_its_kind_and_a_bug_costs_one_answer(caplog):
    async def answer(request):
        if isinstance(request, m.Play):
            raise NoSuchShowError(request.name)
        return 1 / len(request.chain)

    async def main():
        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        ours, _ = Channel(ours_in, ours_out, None), Channel(theirs_in, theirs_out, answer)
        with pytest.raises(NoSuchShowError, match="song"):
            await ours.ask(m.Play("song", False, False))
        with pytest.raises(RefusalError, match="Internal"):
            await ours.ask(m.GetWire(""))
        assert await ours.ask(m.GetWire("ab")) == 0.5
        ours.close()

    asyncio.run(main())
    assert "ZeroDivisionError" in caplog.text


def test_a_side_that_stops_reading_blocks_nobody_and_fills_no_memory():
    async def main():
        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        with theirs_in, theirs_out:
            ours = Channel(ours_in, ours_out, None)
            for _ in range(10_000):
                ours.tell(m.Log("", 0, "x" * 10_000))
            assert ours._unsent.qsize() <= 4096
        await ours.closed

    asyncio.run(main())


def test_a_burst_of_log_lines_costs_no_question_and_no_answer():
    async def main():
        async def chatter(_):
            for _ in range(5000):
                theirs.tell(m.Log("", 0, "a warning"))
            return await theirs.ask(m.IsAlive())

        async def alive(_):
            return True

        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        ours, theirs = Channel(ours_in, ours_out, alive), Channel(theirs_in, theirs_out, chatter)
        assert await asyncio.wait_for(ours.ask(m.Reload()), 30)
        ours.close()

    asyncio.run(main())


def test_after_the_end_last_words_are_heard_but_no_order_is_obeyed():
    async def main():
        heard = asyncio.Queue()
        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        with theirs_in, theirs_out:
            Channel(ours_in, ours_out, heard.put).close()
            for question in (_Question(0, m.Stop()), _Question(None, m.Log("", 0, "bye"))):
                pickle.dump(question, theirs_out)
        assert await heard.get() == m.Log("", 0, "bye")

    asyncio.run(main())


def test_a_side_that_dies_in_mid_answer_fails_the_question():
    async def main():
        (ours_in, theirs_out), (theirs_in, ours_out) = pipe(), pipe()
        with theirs_in:
            asking = asyncio.create_task(Channel(ours_in, ours_out, None).ask(m.Ping()))
            with theirs_out:
                theirs_out.write(pickle.dumps(list(range(999)))[:-99])
            with pytest.raises(LinkError):
                await asking

    asyncio.run(main())


def test_a_manager_that_keeps_failing_is_tried_ever_less_often(tmp_path, monkeypatch):
    file, pauses, sleep = tmp_path / "venue.toml", [], asyncio.sleep
    file.write_text(loopback_venue([chain("bar", "wall", 1, 1, universe=1)]), encoding="utf-8")
    monkeypatch.setattr(supervisor, "PAUSES", (0.001, 0.002, 0.003))

    async def noted(seconds):
        pauses.extend([seconds] * (seconds in supervisor.PAUSES))
        await sleep(seconds)

    @asynccontextmanager
    async def broken(_):
        raise RuntimeError("can't start new thread")
        yield

    async def main():
        async with Inside(file) as service:
            service._launch = broken
            service.manager.engine.close()
            while len(pauses) < 4:
                await sleep(0.01)
            assert service.engine.alive

    monkeypatch.setattr(asyncio, "sleep", noted)
    asyncio.run(main())
    assert pauses[:4] == [0.001, 0.002, 0.003, 0.003]
