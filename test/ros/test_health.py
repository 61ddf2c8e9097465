from fsr_obstacles.ros.health import ERROR, OK, WARN, Health


def test_states_last_events_fade_and_the_worst_comes_first():
    now = 0.0
    health = Health(lambda *_: None, lambda: now)
    health.event("bad", WARN, "a bad track")
    health.state("silence", ERROR, "silent")
    assert health.summary() == (ERROR, "silent; a bad track")
    now = 60.0
    assert health.summary() == (ERROR, "silent")
    health.state("silence", ERROR, "")
    assert health.summary() == (OK, "")


def test_a_growing_count_is_logged_once_in_a_while_and_a_steady_one_not_at_all():
    now, logged = 0, []
    health = Health(lambda level, text: logged.append(now), lambda: now)
    for now in range(60):
        health.count("bad", min(now, 25), WARN, "a bad track")
    assert logged == [1, 11, 21]
    assert health.summary() == (OK, "")
