"""Signatures of unsupported files that people are likely to try, with advice for each."""

import re

_AUDIO = rb"(ID3[\2-\4]|OggS|fLaC|(RIFF|RF64).{4}WAVE|FORM.{4}AIF|.{4}ftyp|\x1aE\xdf\xa3)"
_AS_TEXT = "so save it as plain text first"
_UNSUPPORTED = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a workbook, a document or an archive, so save the table as CSV first"),
    (_AUDIO, "not a text file but a recording, so open or analyse it as a song"),
    (rb"%PDF-", f"a PDF, {_AS_TEXT}"),
    (rb"\{\\rtf", f"rich text, {_AS_TEXT}"),
    (rb"(?i:<!doctype html|<html)", f"a web page, {_AS_TEXT}"),
    (rb"SQLite format 3", "a database, as Audacity's projects are, so export the labels from there"),
    (rb"<REAPER_PROJECT", "a REAPER project, so export its regions from the Region/Marker Manager"),
    (rb"BZh\d1AY", "compressed, as Sonic Visualiser's sessions are, so export the layer from there"),
    (rb'File type = "ooTextFile', "a Praat TextGrid, so save the tier as a table of times and labels"),
    (rb"\[Script Info\]", "a SubStation subtitle file, so convert it to SRT first"),
    (rb";FFMETADATA|CHAPTER\d+=", "a video tool's chapter file, so write it as lines such as 0:00 Intro"),
    (rb"TITLE:[^\n]*\nFCM:", "an edit list in timecode, so export the markers in seconds"),
    (rb'\{\s*"format": "msa-gui project"', "a project, so open it in the window and export its sections"),
)


def unsupported_reason(data: bytes) -> str | None:
    head = data[:200].removeprefix(b"\xef\xbb\xbf")
    return next((reason for signature, reason in _UNSUPPORTED if re.match(signature, head, re.DOTALL)), None)
