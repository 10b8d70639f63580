from dataclasses import replace
from xml.etree import ElementTree

from tests.hybridfjsp.report.fronts import EMPTY, RESULT, SHOP, A, B


def cells(thing):
    return [[cell.text for cell in row] for row in ElementTree.fromstring(thing._repr_html_()).iter("tr")]


def test_names_stay_text():
    start = "Mon 2027-01-04 06:00"
    assert cells(SHOP)[1:] == [[A, "2", "3", start, "Mon 2027-01-04 11:00"], [B, "1", "2", start, None]]
    assert cells(RESULT.recommended)[1] == [A, "1", "Saw", "slow", "Mon 2027-01-04 07:00", "Mon 2027-01-04 11:00"]
    assert f"{A} fits nowhere" in "".join(ElementTree.fromstring(EMPTY._repr_html_()).itertext())


def test_a_long_front_shows_its_ends_and_the_recommended():
    rows = cells(replace(RESULT, front=RESULT.front * 10, recommended_index=13))
    assert rows[0] == ["schedule", "ends", "energy (kW·h)", "tardiness", "proven"]
    assert rows[7:10] == [["… 7 more"], ["14", "Mon 2027-01-04 14:00", "36", "3 h", "no"], ["… 10 more"]]
