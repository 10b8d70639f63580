"""An audit does not blame the decoder for a chromosome that has no schedule."""

import pytest

import hybridfjsp as hf
from hybridfjsp.models.shop.parts import Period


def shop(*steps, setups=()):
    """A is open for four hours a day, and for six on the first. B never closes."""
    machines = [hf.Machine("A", shifts="Mon-Sun 00:00-04:00"), hf.Machine("B")]
    dates = {"units": hf.Units(time="h"), "start": "2027-01-04 00:00", "calendar": [Period(0, 6, "A", open=True)]}
    return hf.Instance(machines, [hf.Job("J", steps)], setups=setups, **dates)


def either(time, **extras):
    return hf.Operation([hf.Mode("A", time), hf.Mode("B", time)], **extras)


@pytest.mark.parametrize(
    "instance",
    [
        shop(either(4, setup=3)),
        shop(hf.Operation([hf.Mode("B", 2)]), either(5)),
        shop(hf.Operation([hf.Mode("A", 2)]), either(3), setups=[hf.Setup("J", "J", 2)]),
    ],
    ids=["own setup", "missed overtime", "changeover"],
)
def test_a_mode_without_a_start_is_passed_over(instance):
    with pytest.warns(hf.InputWarning, match=r"of 20 chromosomes have no schedule.* J operation . on A has no start"):
        outcome = hf.audit(instance, samples=20)
    assert outcome.passed
    assert 0 < outcome.samples < 20


def test_a_shop_in_which_no_chromosome_has_a_schedule_is_named():
    with pytest.raises(hf.NoScheduleError, match="J operation 1 on A has no start"):
        hf.audit(shop(hf.Operation([hf.Mode("A", 4)], setup=3)), samples=3)


def test_a_mode_that_just_fits_is_still_held_against_the_decoder():
    assert not hf.audit(shop(hf.Operation([hf.Mode("A", 4)], setup=2)), lambda shop, genes: [], samples=1).passed
