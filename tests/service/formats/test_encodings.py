"""Text in any common encoding gives the names that were typed."""

import io

import pytest

from service.api.upload import parse_form
from service.errors import Invalid, Unreadable
from service.formats.text import CANDIDATES, to_utf8
from service.runtime.settings import Settings
from tests.support.cases import meaning, read

POLISH = "set,element\nŁódź,żółw\n"
TEXTS = {
    "French": ("cp1252", "fournisseur;pièce\nCréteil;écrou\nNîmes;clé\n"),
    "Spanish": ("cp1252", "proveedor,pieza\nLogroño,piña\n"),
    "Danish": ("cp1252", "leverandør;vare\nÅrhus;smør\nKøge;æble\n"),
    "one Western name": ("cp1252", "set,element\n" + "North,bolt\n" * 500 + "Sète,nut\n"),
    "one capital": ("cp1252", "set,element\nÖl,a\n"),
    "one apostrophe": ("cp1252", "a,b\n" + "S1,P2\n" * 1000 + "Joe’s,P3\n"),
    "Russian": ("cp1251", "Поставщик;Деталь\nАльфа;болт\n"),
    "Russian, in short names": ("cp1251", "set,element,cost\n" + "Омск,юг,7\nООО Ромашка,винт,12\n" * 20),
    "Japanese": ("cp932", "倉庫,部品\n東京,ボルト\n大阪,ねじ\n"),
}


@pytest.mark.parametrize(("encoding", "text"), TEXTS.values(), ids=TEXTS)
def test_a_code_page_is_detected_and_noted(encoding, text):
    decoded, notes = to_utf8(text.encode(encoding), None)
    assert decoded.decode() == text
    assert CANDIDATES[encoding] in notes[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("text", ["set\telement\npâté\técrou\n", "set,element\nЦена,юг\n", "set,element\nA,倉庫\n"])
def test_unicode_is_never_taken_for_a_code_page(text, encoding):
    assert to_utf8(text.encode(encoding), None)[0].decode() == text


@pytest.mark.parametrize(
    ("saved_as", "option", "charset"),
    [
        ("cp1250", None, "windows-1250"),
        ("cp1250", "cp1250", "utf-8"),
        ("utf-16", "cp1250", "utf-8"),
        ("utf-8", None, "ISO-8859-1"),
        ("utf-8", None, "binary"),
        ("utf-7", None, "utf-7"),
    ],
)
def test_what_is_declared_is_used(saved_as, option, charset):
    assert to_utf8(POLISH.encode(saved_as), option, charset) == (POLISH.encode(), [])


def test_a_refusal_previews_the_encodings_that_fit():
    data = POLISH.encode("cp1250")
    with pytest.raises(Unreadable, match="Line 2 is not utf-8") as refusal:
        read(data, encoding="utf-8")
    [chosen] = [choice for choice in refusal.value.choices if "Łódź,żółw" in choice.label]
    assert meaning(data, **chosen.options) == {"Łódź": (1, {"żółw"})}


def test_lines_in_two_encodings_are_refused():
    with pytest.raises(Unreadable, match="Line 3 is not UTF-8"):
        read("set,element\nA,Köln\n".encode() + "B,Köln\n".encode("cp1252"))


@pytest.mark.parametrize("name", ["klingon", "hex", "punycode", "undefined", "a\0"])
def test_only_a_text_encoding_can_be_named(name):
    with pytest.raises(Invalid, match="not a text encoding"):
        to_utf8(b"a,b", name)


def test_each_part_of_a_form_has_its_own_charset():
    def part(disposition, charset):
        head = f"--x\r\nContent-Disposition: form-data; {disposition}\r\nContent-Type: text/csv; charset={charset}"
        return f"{head}\r\n\r\n{POLISH}\r\n".encode(charset)

    body = part('name="file"; filename="a.csv"', "windows-1250") + part('name="sets"', "iso-8859-2") + b"--x--\r\n"
    form = parse_form(io.BytesIO(body), "x", Settings())
    assert form.files == {"file": POLISH.encode("cp1250"), "sets": POLISH.encode()}
    assert form.charsets == {"file": "windows-1250"}
