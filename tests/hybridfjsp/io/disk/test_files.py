from dataclasses import replace

import pytest

import hybridfjsp as hf
from hybridfjsp.io.disk.files import replacing
from hybridfjsp.models.basics.limits import MAX_FILE_BYTES

SHOP = replace(hf.read("tiny"), name="Fräserei")


def saved_as(encoding, folder):
    path = folder / "shop.json"
    hf.write(SHOP, path)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_unicode_encodings_are_recognised(tmp_path, encoding):
    assert hf.read(saved_as(encoding, tmp_path)) == SHOP


def test_a_legacy_encoding_is_read_with_a_warning(tmp_path):
    with pytest.warns(hf.InputWarning, match="Windows-1252"):
        assert hf.read(saved_as("cp1252", tmp_path)) == SHOP


def test_one_stray_byte_does_not_garble_the_other_accents(tmp_path):
    path = saved_as("utf-8", tmp_path)
    path.write_bytes(path.read_bytes().replace(b'"min"', b'"\xb5s"'))
    with pytest.raises(hf.InputError, match="line 5: a character is not valid UTF-8"):
        hf.read(path)


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "shop.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(hf.InputError, match="200 MB"):
        hf.read(tmp_path / "shop.json")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = saved_as("utf-8", tmp_path)

    def fill_the_disk():
        with replacing(path) as partial:
            partial.write_text("{")
            raise OSError(28, "No space left on device")

    with pytest.raises(hf.InputError, match="the disk is full"):
        fill_the_disk()
    assert (list(tmp_path.iterdir()), hf.read(path)) == ([path], SHOP)
