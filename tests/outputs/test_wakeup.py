import threading
from collections import deque

from outputs.wakeup import Wakeup, wake_in_turn
from tests.support.waiting import TIMEOUT, wait_for_value


def test_every_thread_wakes_although_some_are_busy_and_they_hear_it_later():
    queue, woken = deque(), []
    wakeups = [Wakeup(queue) for _ in range(6)]

    def listen(number):
        wakeups[number].wait(10 * TIMEOUT)
        woken.append(number)

    for numbers in ([1, 2, 5], [0, 3, 4]):
        for number in numbers:
            threading.Thread(target=listen, args=[number], daemon=True).start()
        if not woken:
            wake_in_turn(wakeups, queue)
            wait_for_value(lambda: sorted(woken), [1, 2, 5])
    wait_for_value(lambda: sorted(woken), [0, 1, 2, 3, 4, 5])
