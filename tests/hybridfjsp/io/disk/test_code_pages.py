import pytest

import hybridfjsp as hf
from hybridfjsp.io.disk.text import decode_text


@pytest.mark.parametrize(
    ("codec", "name", "machines"),
    [
        ("cp1252", "Windows-1252", "Fräse;Größe 2;Ofen 200°C"),
        ("cp1252", "Windows-1252", "Pièce;Máquina;Rør;Manœuvre"),
        ("cp1252", "Windows-1252", "AÇÃO;Fundição"),
        ("cp1252", "Windows-1252", "Pump m³;£5"),
        ("cp1252", "Windows-1252", "Smiðja;Þráður"),
        ("cp1250", "Windows-1250", "Piła;Cięcie"),
        ("cp1250", "Windows-1250", "Hřídel;Vrtačka"),
        ("cp1251", "Windows-1251", "Пила;Печь"),
        ("cp1254", "Windows-1254", "Taşlama;Fırın"),
        ("cp932", "Shift JIS", "旋盤;フライス盤"),
        ("gbk", "GBK", "车床;零件A"),
    ],
)
def test_a_few_names_show_the_code_page(codec, name, machines):
    text = f"job;{machines}\r\nA;3;4\r\n"
    with pytest.warns(hf.InputWarning, match=f"read as {name};"):
        assert decode_text(text.encode(codec)) == text


def test_the_warning_shows_a_word_that_depends_on_the_guess():
    with pytest.warns(hf.InputWarning, match='if "Hřídel" looks wrong'):
        decode_text("Frézka;Hřídel".encode("cp1250"))
