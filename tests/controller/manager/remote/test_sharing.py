"""The rules by which hosts pass choices through a broker."""

import json

import pytest

from controller.link.zones import Choice, Decision
from controller.manager.remote.commands import CommandError
from controller.manager.remote.mqtt.sharing import Sharing

NOW = 1.8e9


def decision(at, content="warm"):
    return Decision(at, Choice(at, content, at, 0.5), 2.0)


def payload(decided):
    return next(Sharing().to_publish({"bar": decided}, decided.at))[1].encode()


def publishes(sharing, own):
    return bool(list(sharing.to_publish({"bar": own}, NOW)))


@pytest.mark.parametrize("sent", [decision(NOW), decision(NOW, (1, 2, 3, 4)), Decision(NOW, None)])
def test_a_decision_arrives_whole_and_is_not_echoed(sent):
    sharing = Sharing()
    sharing.hear("bar", payload(sent), NOW)
    assert list(sharing.to_take(NOW)) == [("bar", sent)]
    assert not publishes(sharing, sent)


def test_an_older_decision_on_the_broker_is_put_right_once():
    sharing = Sharing()
    sharing.hear("bar", payload(decision(NOW - 5)), NOW)
    assert [publishes(sharing, decision(NOW)) for _ in range(2)] == [True, False]


def test_a_host_with_its_clock_ahead_neither_locks_a_zone_nor_starts_a_quarrel():
    sharing, ahead = Sharing(), decision(NOW + 3600)
    sharing.hear("bar", payload(ahead), NOW)
    assert (list(sharing.to_take(NOW)), sharing.ahead(NOW)) == ([], ["bar"])
    assert not publishes(sharing, decision(NOW - 5))
    assert publishes(sharing, decision(NOW))
    sharing.hear("bar", payload(ahead), NOW)
    assert not publishes(sharing, decision(NOW))
    # It was our own clock that was behind, and now it has been set.
    assert list(sharing.to_take(NOW + 3600)) == [("bar", ahead)]


@pytest.mark.parametrize(
    "change", [{"level": 2}, {"level": float("nan")}, {"content": [1, 2]}, {"made": 9e10}]
)
def test_a_damaged_decision_is_refused(change):
    raw = json.loads(payload(decision(NOW)))
    raw["choice"] |= change
    with pytest.raises(CommandError):
        Sharing().hear("bar", json.dumps(raw).encode(), NOW)
