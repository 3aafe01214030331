import pytest

from models.errors import BadInputError
from services.jobs import TrainingClock


def test_the_training_clock_never_jumps_when_its_pace_changes():
    real = [0.0]
    clock = TrainingClock(1000, seconds=lambda: real[0])
    shown = []
    for change in (lambda: clock.set_speed(60), clock.pause, clock.resume, lambda: clock.set(0), clock.pause):
        real[0] += 1.5
        change()
        shown.append(clock())
    assert shown == [1001, 1091, 1091, 0, 90]
    assert (clock.paused, clock.speed) == (True, 60)


@pytest.mark.parametrize("speed", [0, -1, float("nan"), float("inf")])
def test_a_speed_must_be_a_positive_number(speed):
    with pytest.raises(BadInputError):
        TrainingClock(0, speed)
