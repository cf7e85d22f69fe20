from controller.engine.workload import Workload


def test_a_short_queue_costs_no_frame_and_a_lasting_one_leaves_most_time_for_reading():
    workload, shown = Workload(), []
    for millisecond in range(1000):
        now = millisecond / 1000
        workload.note_read("sacn", more_waiting=True, now=now)
        if workload.may_show(now):
            shown.append(millisecond)
            workload.note_shown(now, now + 0.005)
    assert shown[:50] == list(range(50))
    assert 45 <= len(shown[50:]) <= 48
    workload.note_read("sacn", more_waiting=False, now=1.0)
    assert workload.may_show(1.0)


def test_only_a_lasting_strain_is_called_overload_and_the_verdict_lifts():
    cpu = 0.0
    workload, verdicts = Workload(lambda: cpu), []
    for second, share in enumerate([0, 1, 1, 0.5, 0.5, 1, 1, 1, 1, 0.5, 0.5, 0.5]):
        cpu += share
        workload.review(second)
        verdicts.append(workload.overloaded)
    assert [second for second, verdict in enumerate(verdicts) if verdict] == [7, 8, 9]
