from controller.link.playback import PlaybackState, Playing
from controller.manager.diagnosis.finding import is_healthy
from controller.manager.diagnosis.playback import excuse_silence, review_playback
from tests.controller.manager.diagnosis.bench import Bench, strip


def state(playing=None, played=(), standing_in=(), problems=()):
    return PlaybackState(playing, None, frozenset(played), dict(standing_in), problems)


def found(**fields):
    return list(review_playback(state(**fields)))


def test_chains_on_one_fallback_show_are_named_together():
    (finding,) = found(standing_in={"left": "house", "right": "house"})
    assert (finding.code, finding.severity) == ("standing_in", "info")
    assert 'chains "left" and "right"' in finding.problem


def test_a_venue_without_a_console_is_healthy_only_if_shows_cover_it():
    silence = [Bench(strip(2)).run().only("nothing_arriving")]
    shows = state(played=["left"], standing_in={"left": "house", "right": "house"})
    assert not is_healthy(excuse_silence(silence, state(), chains=2))
    assert not is_healthy(excuse_silence(silence, shows, chains=3))
    assert is_healthy(excuse_silence(silence, shows, chains=2))


def test_only_a_show_that_hides_the_console_is_a_warning():
    assert found(playing=Playing("finale", 1, 9, loop=True, over_console=False)) == []
    assert not is_healthy(found(playing=Playing("finale", 1, 9, loop=True, over_console=True)))


def test_a_failure_keeps_its_remedy_though_the_name_has_a_full_stop():
    (finding,) = found(problems=('Show "St. Ives" is damaged. Upload it again.',))
    assert (finding.problem, finding.remedy) == ('Show "St. Ives" is damaged.', "Upload it again.")
