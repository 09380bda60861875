import itertools

import pytest

from tlc2mqtt.health.protection import Protection, Stage


def factors(protection, is_hot, seconds):
    seen = []
    for now in range(seconds):
        protection.update(is_hot(now, protection.factor(now)), now)
        seen.append(protection.factor(now))
    return seen


def test_a_warm_chip_is_derated_and_returns_gradually():
    protection = Protection(0.5, can_dim=True, shuts_itself_down=True)
    seen = factors(protection, lambda now, _: now < 100, 200)
    assert [seen[now] for now in (0, 99, 105, 115, 125)] == [0.5, 0.5, 0.5, 0.75, 1]
    assert protection.stage(200) is Stage.NORMAL


@pytest.mark.parametrize(("can_dim", "before", "off_at"), [(True, 0.5, 30), (False, 1, 10)])
def test_a_chip_that_cannot_shut_itself_down_is_turned_off_until_it_cools(can_dim, before, off_at):
    seen = factors(Protection(0.5, can_dim=can_dim, shuts_itself_down=False), lambda now, _: now < 100, 200)
    assert [seen[now] for now in (off_at - 1, off_at, 104, 105, 125)] == [before, 0, 0, before, 1]


def test_a_chip_that_is_too_hot_at_full_settles_instead_of_oscillating():
    seen = factors(Protection(0.5, can_dim=True, shuts_itself_down=True), lambda _, factor: factor > 0.7, 1800)
    assert sum(new < old for old, new in itertools.pairwise(seen)) <= 2
    assert set(seen[200:]) == {seen[-1]}
    assert 0.55 < seen[-1] <= 0.7


def test_full_level_is_tried_again_after_half_an_hour_without_a_warning():
    protection = Protection(0.5, can_dim=True, shuts_itself_down=True)
    seen = factors(protection, lambda now, factor: now < 100 and factor > 0.7, 2000)
    assert seen[1800] < seen[-1] == 1
    assert max(new - old for old, new in itertools.pairwise(seen)) < 0.03
    assert protection.idle


def test_an_on_off_chip_rests_longer_each_time():
    seen = factors(Protection(0.5, can_dim=False, shuts_itself_down=False), lambda _, factor: factor > 0, 600)
    assert [len(list(run)) for factor, run in itertools.groupby(seen) if not factor][:4] == [6, 21, 81, 321]
