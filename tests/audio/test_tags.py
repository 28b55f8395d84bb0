# ruff: noqa: RUF001

import io
import struct

import numpy as np
import pytest
import soundfile

from msa_gui.audio.tags import all_tags, read_tags, tag_warnings


@pytest.mark.parametrize("ending", ["flac", "ogg", "wav", "mp3"])
def test_tags_that_libsndfile_wrote(tmp_path, ending):
    with soundfile.SoundFile(tmp_path / f"a.{ending}", "w", 44100, 1) as file:
        file.title, file.artist = "Two\nlines", "Us"
        file.write(np.zeros(9999))
    assert read_tags(tmp_path / f"a.{ending}") == ("Two lines", "Us")


def test_the_name_stands_in_for_a_title(tmp_path):
    soundfile.write(tmp_path / "No. 1.wav", np.zeros(99), 44100)
    (tmp_path / "bad.mp3").write_text("not sound")
    found = [read_tags(tmp_path / name) for name in ("No. 1.wav", "bad.mp3", "gone.ogg")]
    assert found == [("No. 1", ""), ("bad", ""), ("gone", "")]


def sound(container, **options):
    file = io.BytesIO()
    soundfile.write(file, np.zeros(9999), 44100, format=container, **options)
    return file.getvalue()


def id3v2(version, **frames):
    def size(number, bits):
        return bytes(number >> bits * place & 2**bits - 1 for place in (3, 2, 1, 0))

    bits = 7 if version == 4 else 8
    body = b"".join(name.encode() + size(len(text), bits) + b"\0\0" + text for name, text in frames.items())
    return b"ID3" + bytes([version, 0, 0]) + size(len(body), 7) + body


def id3v1(title, artist):
    return b"TAG" + struct.pack("30s30s64xB", title, artist, 255)


def chunk(name, body, order="<"):
    return name + struct.pack(f"{order}I", len(body)) + body + b"\0" * (len(body) % 2)


def wav(title, artist, more=b""):
    info = chunk(b"LIST", b"INFO" + chunk(b"INAM", title + b"\0") + chunk(b"IART", artist + b"\0"))
    return chunk(b"RIFF", sound("WAV")[8:] + info + more)


def aiff(title, artist):
    data = sound("AIFF")
    return chunk(
        b"FORM", data[8:12] + chunk(b"NAME", title, ">") + chunk(b"AUTH", artist, ">") + data[12:], ">"
    )


def flac(*comments):
    data = sound("FLAC")
    frames = data.index(b"\xff\xf8", 42)
    body = struct.pack("<2I", 0, len(comments)) + b"".join(struct.pack("<I", len(c)) + c for c in comments)
    return data[:42] + b"\x84" + len(body).to_bytes(3, "big") + body + data[frames:]


HOLDERS = {
    "ID3v1": lambda title, artist: sound("MP3") + id3v1(title, artist),
    "ID3v2": lambda title, artist: id3v2(3, TIT2=b"\0" + title, TPE1=b"\0" + artist) + sound("MP3"),
    "ID3v1 behind ID3v2": lambda *texts: id3v2(3, TCON=b"\0Folk") + sound("MP3") + id3v1(*texts),
    "WAV": wav,
    "AIFF": aiff,
    "FLAC": lambda title, artist: flac(b"TITLE=" + title, b"ARTIST=" + artist),
}


@pytest.fixture
def file_of(tmp_path):
    def file_of(data):
        (tmp_path / "song").write_bytes(data)
        return tmp_path / "song"

    return file_of


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize(
    ("encoding", "title", "artist", "script"),
    [
        ("latin-1", "Café du Môle", "Zoë Brück", ""),
        ("utf-8", "Café du Môle", "Тихая гавань", ""),
        ("cp1252", "Don’t Row – Live", "Zoë Brück", ""),
        ("cp1251", "Бумажные лодки", "Тихая гавань", "Cyrillic"),
        ("koi8-r", "Бумажные лодки", "Ada Marsh", "Cyrillic"),
        ("cp1250", "Papierowe łódki", "Cicha przystań", "Central European"),
        ("cp1253", "Χάρτινες βάρκες", "Ήσυχο λιμάνι", "Greek"),
        ("cp1254", "Kağıt gemiler", "Sessiz kıyı", "Turkish"),
        ("cp1255", "סירות נייר", "נמל שקט", "Hebrew"),
        ("cp1256", "قوارب من ورق", "ميناء هادئ", "Arabic"),
        ("cp932", "紙の舟", "静かな港", "Japanese"),
        ("gbk", "纸船的歌", "安静的港口", "Chinese"),
        ("cp949", "종이배", "조용한 항구", "Korean"),
    ],
)
def test_any_code_page_in_any_container(file_of, holder, encoding, title, artist, script):
    path = file_of(HOLDERS[holder](title.encode(encoding), artist.encode(encoding)))
    assert read_tags(path) == (title, artist)
    assert [script in each for each in tag_warnings(path)] == [True] * bool(script)


@pytest.mark.parametrize(
    "title",
    ["CAFÉ…", "„Spaß“", "Með suð í eyrum", "Þú ert", "¿Qué será?", "Così è", "Blåbær på øya", "Coração",
     "£5 × 2", "Nº 5 – Œuvre", "Hyvää yötä", "Mÿ Crüe", "À l’été", "Łódź", "Été 日本", "ÅÄÖ",
     "½ Mensch", "Ça ira™", "Ø"],
)  # fmt: skip
def test_what_is_right_stays(file_of, title):
    path = file_of(flac(f"TITLE={title}".encode()))
    assert (read_tags(path).title, tag_warnings(path)) == (title, ())


def test_what_a_tagger_misread_and_saved_as_unicode(file_of):
    assert read_tags(file_of(flac("TITLE=Donâ€™t".encode()))).title == "Don’t"
    assert read_tags(file_of(flac("TITLE=Áóìàæíûå ëîäêè".encode()))).title == "Бумажные лодки"


def test_id3v1_cuts_a_character_short_and_leaves_old_text(file_of):
    tag = id3v1("1Бумажные лодочки".encode(), b"Ada\0Marsh")
    assert read_tags(file_of(id3v2(3, TCON=b"\0Folk") + sound("MP3") + tag)) == ("1Бумажные лодочк", "Ada")


def test_several_artists(file_of):
    for data in (
        id3v2(4, TPE1=b"\3Ada\0Bo\0Cy") + sound("MP3"),
        id3v2(4, TPE1=b"\1" + b"\0\0".join(name.encode("utf-16") for name in ("Ada", "Bo", "Cy")))
        + sound("MP3"),
        flac(b"ARTIST=Ada", b"ARTIST=Bo", b"ARTIST=Cy"),
    ):
        assert read_tags(file_of(data)).artist == "Ada, Bo and Cy"
        assert all_tags(file_of(data)) == {"artist": "Ada; Bo; Cy"}
    assert (
        read_tags(file_of(flac(b"ARTIST=Ada feat. Bo", b"ARTISTS=Ada", b"ARTISTS=Bo"))).artist
        == "Ada feat. Bo"
    )


def test_unicode_comes_before_an_older_tag_of_the_same_file(file_of):
    new = id3v2(4, TIT2="\3Лодки".encode(), TPE1="\3Ада".encode())
    for data in (new + sound("MP3") + id3v1(b"?????", b"???"), wav(b"?????", b"???", chunk(b"id3 ", new))):
        assert read_tags(file_of(data)) == ("Лодки", "Ада")


def test_a_copy_gets_only_what_describes_the_music(file_of):
    kept = b"ALBUM=Harbour ALBUMARTIST=Ada TRACKNUMBER=2 DISCNUMBER=1 DATE=1999 COMMENT=a\nb COPYRIGHT=Bo"
    left = b"CUESHEET=FILE REPLAYGAIN_TRACK_GAIN=-3 LOOPSTART=9 ENCODER=x TITLE="
    assert all_tags(file_of(flac(*kept.split(b" "), *left.split()))) == {
        "album": "Harbour", "album_artist": "Ada", "track": "2", "disc": "1", "date": "1999",
        "comment": "a\nb", "copyright": "Bo",
    }  # fmt: skip


def test_a_huge_tag_is_cut(file_of):
    path = file_of(flac(b"TITLE=" + b"la" * 5_000_000, b"ARTIST=" + b"\xe9a" * 99_999))
    assert read_tags(path) == (("la" * 150)[:299] + "…", ("éa" * 150)[:299] + "…")
