import codecs

import pytest

from skills.errors import InputError, InputWarning
from skills.files.text import read_text

TEXT = "name: Kühlschrank €\nseed: 1\n"


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(TEXT.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.encode().replace("€".encode(), "€".encode("cp1252")),
    ],
)
@pytest.mark.filterwarnings("ignore::skills.errors.InputWarning")
def test_every_way_of_saving_gives_the_same_text(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert read_text(tmp_path / "file") == TEXT


def test_a_guessed_encoding_is_warned_of(tmp_path):
    (tmp_path / "file").write_bytes("seed: 1\r\nname: дверь".encode("cp1251"))
    with pytest.warns(InputWarning, match="file:2: .*Windows-1252, which gives 'ä'"):
        read_text(tmp_path / "file")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("saved_as", ["cp1251", "utf-8"])
def test_an_xml_declaration_is_followed_unless_it_is_stale(tmp_path, saved_as):
    xml = '<?xml version="1.0" encoding="windows-1251"?><a name="дверь"/>'
    (tmp_path / "file").write_bytes(xml.encode(saved_as))
    assert read_text(tmp_path / "file") == xml


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\0\0\0\r", "not a text file"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"x" * 2049, "2 KiB"),
    ],
)
def test_what_is_not_readable_text_is_refused(tmp_path, content, cause):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "file", max_bytes=2048)


def test_a_wrong_path_is_explained(tmp_path):
    (tmp_path / "fridge.yaml").touch()
    for path, words in [
        (tmp_path / "frige.yaml", "Did you mean 'fridge.yaml'"),
        (tmp_path / "nowhere" / "fridge.yaml", "does not exist"),
        (tmp_path, "is a folder"),
        (tmp_path / ("x" * 300), "too long"),
    ]:
        with pytest.raises(InputError, match=words):
            read_text(path)
