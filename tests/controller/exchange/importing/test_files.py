import pytest

from controller.exchange.importing import xml_file
from controller.exchange.importing.convert import convert
from controller.exchange.importing.patch import Refusal
from tests.controller.exchange.importing.files import PANEL, import_show, model, noted, write_show


@pytest.mark.parametrize(
    ("encoding", "declared", "guessed"),
    [
        ("utf-8-sig", "UTF-8", False),
        ("utf-16", "UTF-8", False),
        ("utf-16-be", "UTF-16", False),
        ("utf-8", "UTF-16", False),
        ("cp850", "IBM850", False),
        ("cp1252", "UTF-8", True),
        ("cp1252", "no-such-page", True),
    ],
)
def test_a_workspace_reads_alike_however_it_was_saved(tmp_path, encoding, declared, guessed):
    text = PANEL.read_text().replace(">Panel<", ">Bühne<").replace("UTF-8", declared)
    (tmp_path / "RIG.QXW").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    imported = convert(tmp_path / "RIG.QXW")
    assert [(chain.name, chain.pixels) for chain in imported.venue.chains] == [("Bühne", 240)]
    assert noted(imported, "Windows-1252") == guessed


def test_a_stray_byte_spoils_no_name(tmp_path):
    data = PANEL.read_bytes().replace(b">Panel<", ">Bühne<".encode())
    (tmp_path / "rig.qxw").write_bytes(data.replace(b"test data", b"caf\xe9"))
    assert convert(tmp_path / "rig.qxw").venue.chains[0].name == "Bühne"


def test_a_show_is_found_in_any_letter_case_and_by_one_of_its_files(tmp_path):
    clean = convert(write_show(tmp_path, model())).text
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    assert convert(tmp_path).text == convert(tmp_path / "XLIGHTS_NETWORKS.XML").text == clean


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE w [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><Workspace>&b;</Workspace>', "entit"),
        ('<!DOCTYPE w SYSTEM "other.dtd"><Workspace/>', "names another file"),
        ("<a>" * 65, "nested more than 64"),
        ("<a>" + "<b/>" * 100, "more than 100 elements"),
        (" " * 1001, "larger than 1,000 bytes"),
        ("\n<Workspace>\n<Engine></Workspace>", r"rig.qxw:3: not valid XML: mismatched tag"),
        ("", "not valid XML"),
        ("<FixtureDefinition/>", "another kind"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, monkeypatch, text, words):
    monkeypatch.setattr(xml_file, "FILE_BYTES", 1000)
    monkeypatch.setattr(xml_file, "ELEMENTS", 100)
    (tmp_path / "rig.qxw").write_text(text)
    with pytest.raises(Refusal, match=words):
        convert(tmp_path / "rig.qxw")


def test_a_folder_that_is_no_show_says_what_is_missing(tmp_path):
    with pytest.raises(Refusal, match=r"no xlights_rgbeffects\.xml in this folder"):
        convert(tmp_path)


def test_names_stay_text_and_become_usable_and_distinct(tmp_path):
    hostile = 'x"\n[[board]]\x9b2J'
    names = ["a/b", "a\\b", "..", "🎄" * 100, hostile]
    models = [model(name, port=port) for port, name in enumerate(names, 1)]
    imported = import_show(tmp_path, *models, model(hostile + "2", 13, 1))
    expected = ["a-b", "a-b 2", "unnamed", "🎄" * 54, 'x" [[board]] 2J']
    assert [chain.name for chain in imported.venue.chains] == expected
    assert len(imported.venue.boards) == 1
    assert (imported.text.replace("\n", "") + "".join(imported.notes)).isprintable()
    assert noted(imported, '"a/b"', 'renamed "a-b"')
