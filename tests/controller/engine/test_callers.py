from controller.engine.node.callers import Callers


def test_a_poller_is_remembered_for_a_minute_after_its_last_poll():
    callers = Callers(2)
    for name, now in [("desk", 0), ("tool", 0), ("desk", 30)]:
        callers.note(name, now, now)
    callers.expire(61)
    assert callers.current() == {"desk": 30}


def test_a_crowd_displaces_nobody_and_leaves_room_for_the_console():
    callers = Callers(2)
    for number in range(100):
        callers.note(number, None, 0)
    callers.note("console", None, 0, favoured=True)
    assert list(callers.current()) == [0, 1, "console"]
