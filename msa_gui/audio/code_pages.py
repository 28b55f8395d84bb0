"""Recovering tags that were written in one code page and read in another.

ID3 calls every 8-bit text Latin-1, and WAV and AIFF name no code page, so taggers used their system's.
"""

# ruff: noqa: RUF001

import codecs
import contextlib
import re
from collections.abc import Iterable

_WESTERN = "cp1252"
_SCRIPTS = {
    _WESTERN: "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Chinese",
    "big5hkscs": "Chinese",
    "cp949": "Korean",
}
# Windows-1252 is Latin-1 with punctuation in place of most of the control characters.
_FROM_LATIN_1 = {byte: bytes([byte]).decode(_WESTERN, "ignore") or chr(byte) for byte in range(0x80, 0xA0)}
_TO_LATIN_1 = {ord(character): byte for byte, character in _FROM_LATIN_1.items()}

# French, Spanish and Catalan, Portuguese, German and Dutch, Nordic, Finnish, Icelandic
_ACCENTS = ("àâçéèêëîïôœùûüÿ", "áàçéèíïñóòúü", "áàâãçéêíóôõúü", "äéëïöüß", "åæéøóô", "åäéöšž", "áæðéíóöøúýþ")
_WESTERN_WORD = re.compile("|".join(f"[a-z{each}]*[ìòªº²³]?" for each in _ACCENTS))
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŠšŒœŽžŸ"
_NOT_WESTERN = re.compile(
    r"[À-ÿ][^\0-\x7f\xa0]{2}[À-ÿ]|[\x80-\x9fƒ‚†‡ˆ‰˜¤¦¨¬¯¸]"
    rf"|[{_LETTER}][¡¢£¥§±¶¿÷]|[¢£¥§±¶÷][{_LETTER}]|[a-zß-ÿ][À-ÖØ-ÞŸ]"
    r"|[Èè][aiouk]|œ[^cdilu]|ê[bdgkz]"  # Slavic letters, where French has none of these
    r"|^(?!.*[áæéíóú]).*(ý|\wþ)"  # the Turkish i and s, in what is not Icelandic
)
# As in CAFÉ… or Spaß“, which happen to be valid UTF-8.
_WORD_END = re.compile("(?<=[A-Za-z])[Æ-ß][\x85\x91-\x94\x96\x97\x99\xa0«®´»]".encode("latin-1"))


def recovered(texts: Iterable[str]) -> tuple[dict[str, str], str]:
    """What each of one file's texts was meant to say, and the script of the code page if that is a guess.

    Bytes that were not UTF-8 come as surrogate escapes.
    """
    meant = {text: text for text in texts}
    legacy = {}
    for text in meant:
        data = _bytes_of(text)
        if unicode := _as_utf_8(data):
            meant[text] = unicode
        elif not data.isascii():
            legacy[text] = data
            meant[text] = data.decode("latin-1").translate(_FROM_LATIN_1)
    if _is_western(" ".join(meant[text] for text in legacy)):
        return meant, ""
    import chardet

    found = chardet.detect(b" ".join(legacy.values()), include_encodings=_SCRIPTS, compat_names=False)
    code_page = codecs.lookup(found["encoding"] or _WESTERN).name
    meant |= {text: data.decode(code_page, "ignore") for text, data in legacy.items()}
    return meant, _SCRIPTS.get(code_page, code_page)


def _bytes_of(text: str) -> bytes:
    """Empty for a text that cannot have come from reading bytes as Latin-1 or Windows-1252."""
    with contextlib.suppress(UnicodeError):
        if re.search("[\udc80-\udcff]", text):
            return text.encode(errors="surrogateescape")
        return text.translate(_TO_LATIN_1).encode("latin-1")
    return b""


def _as_utf_8(data: bytes) -> str:
    """Empty unless it is that, and not ASCII. ID3v1 may have cut its last character short."""
    with contextlib.suppress(UnicodeError):
        text = codecs.getincrementaldecoder("utf-8")().decode(data)
        if not (text.isascii() or _WORD_END.sub(b"", data).isascii()):
            return text
    return ""


def _is_western(text: str) -> bool:
    """Whether each word could be of one Western language. chardet alone misjudges one short text in ten."""
    words = re.findall(r"[^\W\d_]{2,}", text.lower())
    return not _NOT_WESTERN.search(text) and all(map(_WESTERN_WORD.fullmatch, words))
