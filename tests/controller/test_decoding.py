import pytest

from controller.decoding import is_code_page, marked_encoding, plain, with_strays
from controller.manager.editing.version import Version
from controller.venue.load import load_venue
from tests.controller.venue.files import board, faults, left, rig

STAGE = rig(left(name="Bühne"))


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["bare", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_the_first_bytes_tell_the_encoding(encoding, mark):
    data = f"{mark}a\r\nü\rc\n".encode(encoding)
    assert plain(data.decode(marked_encoding(data) or "utf-8")) == "a\nü\nc\n"


@pytest.mark.parametrize("encoding", ["utf-32-le", "utf-32-be"])
def test_utf_32_is_not_taken_for_utf_16(encoding):
    assert marked_encoding("\ufeffa".encode(encoding)) == "utf-32"


def test_an_empty_or_plain_file_gives_nothing_away():
    assert [marked_encoding(data) for data in (b"", b"a", b"caf\xe9")] == [None] * 3


def test_a_stray_byte_is_told_from_a_code_page():
    mixed = "Bühne ".encode() + b"caf\xe9 \x80"
    assert with_strays(mixed) == "Bühne café €"
    assert not is_code_page(mixed[:-2])
    # The last two bytes happen to be UTF-8 as well.
    assert is_code_page("Bühne, café, Fuß…".encode("cp1252"))


@pytest.mark.parametrize("ending", [b"\n", b"\r"])
def test_a_stray_byte_spoils_no_name_in_a_venue_and_warns_only_outside_comments(tmp_path, ending):
    path, data = tmp_path / "venue.toml", STAGE.encode().replace(b"\n", ending)
    path.write_bytes(data + b"# caf\xe9")
    venue = load_venue(path)
    assert (venue.chains[0].name, venue.warnings) == ("Bühne", ())

    path.write_bytes(data.replace(b"hne", b"hn\xe9"))
    venue = load_venue(path)
    assert venue.chains[0].name == "Bühné"
    line = STAGE.splitlines().index('name = "Bühne"') + 1
    assert [(each.line, "Windows-1252" in each.problem) for each in venue.warnings] == [
        (line, True)
    ]


def test_the_page_reads_a_stray_byte_alike_and_saves_it_as_utf_8():
    version = Version(STAGE.encode() + b"# caf\xe9\n")
    assert version.text == f"{STAGE}# café\n"
    assert version.rewritten(f"{version.text}\n").data == f"{STAGE}# café\n\n".encode()


def test_a_name_that_only_looks_the_same_is_explained():
    [fault] = faults(rig(left(board="Bühne"), board=[board("Bu\u0308hne")]))
    assert "accents" in fault
