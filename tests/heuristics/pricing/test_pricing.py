import pytest

from tests.false_proofs import false_proofs


@pytest.mark.parametrize("seed", range(42))
def test_no_bound_rules_out_a_schedule(seed):
    assert false_proofs(seed) == []
