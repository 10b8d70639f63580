import pytest

import hybridfjsp as hf


@pytest.mark.parametrize(
    ("family", "words"),
    [(None, '"Steel" or "Brass", so those setups never apply; give the operations a "family"'), ("Stel", '"Stel"')],
)
def test_setups_between_families_that_nothing_has_get_a_mend_that_fits(family, words):
    job = hf.Job("J", [hf.Operation([hf.Mode("A", 1)], family=family)])
    with pytest.warns(hf.InputWarning, match=words):
        hf.Instance([hf.Machine("A")], [job], setups=[hf.Setup("Steel", "Brass", 1)])
