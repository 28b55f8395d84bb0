"""Standard MIDI files: a marker for each section, on the song's tempo map."""

import io
import struct
from collections.abc import Iterator

from msa_gui.annotations.model import BLIND, Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import annotation_of
from msa_gui.formats.reading.source import FormatReader, Source, decode_text
from msa_gui.formats.tempo_map import TICKS_PER_BEAT, tempo_map

_QUIET_NOTE = 60
_DEFAULT_TEMPO = 500_000  # microseconds a beat
_MARKER, _CUE_POINT, _END_OF_TRACK, _TEMPO = 0x06, 0x07, 0x2F, 0x51  # kinds of meta event
# After a status byte: by its high half for a channel's messages, and by all of it for the system's.
_DATA_BYTES = {0x8: 2, 0x9: 2, 0xA: 2, 0xB: 2, 0xC: 1, 0xD: 1, 0xE: 2, 0xF1: 1, 0xF2: 2, 0xF3: 1}


def write(annotation: Annotation) -> bytes:
    from mido import Message, MetaMessage, MidiFile

    grid = tempo_map(annotation.beats)
    events = [(0, MetaMessage("track_name", name=one_line(annotation.title) or "Sections"))]
    if annotation.blind:
        events.append((0, MetaMessage("text", text=BLIND)))
    for tick, beats in grid.signatures:
        events.append((tick, MetaMessage("time_signature", numerator=beats, denominator=4)))
    events += [(tick, MetaMessage("set_tempo", tempo=tempo)) for tick, tempo in grid.tempos()]
    for each in annotation.segments:
        events.append((grid.tick_at(each.start), MetaMessage("marker", text=one_line(each.text))))
    end = max(grid.tick_at(annotation.duration), *(tick for tick, _ in events))
    # Ardour and MuseScore ignore a track that has no notes, and its markers with it.
    events.append((0, Message("note_on", note=_QUIET_NOTE, velocity=1)))
    events.append((min(TICKS_PER_BEAT, end), Message("note_off", note=_QUIET_NOTE)))
    events.sort(key=lambda event: event[0])
    events.append((end, MetaMessage("end_of_track")))

    file = MidiFile(type=1, ticks_per_beat=TICKS_PER_BEAT, charset="utf-8")
    track = file.add_track()
    previous = 0
    for tick, message in events:
        message.time = tick - previous
        track.append(message)
        previous = tick
    data = io.BytesIO()
    file.save(file=data)
    return data.getvalue()


def read(source: Source, duration: float | None) -> list[Annotation]:
    events = _timed_events(source)
    for wanted in (_MARKER, _CUE_POINT):
        if markers := [(time, data) for time, kind, data in events if kind == wanted]:
            break
    else:
        raise source.error("it is a MIDI file with no markers")
    entries = [
        Entry(f"marker {number}", time, None, decode_text(source, data.strip(b"\0")).strip())
        for number, (time, data) in enumerate(markers, 1)
    ]
    if duration is None and events[-1][0] > markers[-1][0]:
        duration = events[-1][0]
    return [annotation_of(source, entries, duration)]


def _timed_events(source: Source) -> list[tuple[float, int, bytes]]:
    """The meta events of all tracks: the time in seconds, the kind and the data of each."""
    try:
        file_type, count, division = struct.unpack_from(">HHh", source.midi, 8)
        meta_events = [event for track in _tracks(source.midi, count) for event in _meta_events(*track)]
    except (struct.error, IndexError, ValueError) as error:
        raise source.error("the MIDI file is damaged or cut off") from error
    if (file_type == 2 and count > 1) or not division & 0x7FFF or (division < 0 and not division & 0xFF):
        raise source.error("the MIDI file has no one timeline, so save it as type 0 or 1")
    # A negative division counts SMPTE frames instead of beats.
    frames = {29: 30 / 1.001}.get(-(division >> 8), -(division >> 8))
    tick_seconds = 1 / (frames * (division & 0xFF)) if division < 0 else _DEFAULT_TEMPO / 1e6 / division
    events, seconds, previous = [], 0.0, 0
    for tick, kind, data in sorted(meta_events, key=lambda event: event[0]):
        seconds, previous = seconds + (tick - previous) * tick_seconds, tick
        events.append((round(seconds, 6), kind, data))
        if kind == _TEMPO and division > 0:
            if len(data) < 3 or not any(data[:3]):
                raise source.error("the MIDI file is damaged: a tempo has no value")
            tick_seconds = int.from_bytes(data[:3], "big") / 1e6 / division
    return events


def _tracks(data: bytes, count: int) -> Iterator[tuple[bytes, int]]:
    """The bytes and the stated size of each. The standard says to skip chunks of other kinds."""
    offset = 0
    while count > 0 or data.startswith(b"MTrk", offset):
        name, size = struct.unpack_from(">4sI", data, offset)
        offset += 8 + size
        if name == b"MTrk":
            count -= 1
            yield data[offset - size : offset], size


def _meta_events(track: bytes, size: int) -> Iterator[tuple[int, int, bytes]]:
    """Tick, kind and data. mido refuses odd events that are not needed, and loses unknown ones' time."""
    offset = tick = running_status = 0

    def number() -> int:
        nonlocal offset
        value = 0
        for byte in track[offset : offset + 5]:
            value, offset = value << 7 | byte & 0x7F, offset + 1
            if byte < 0x80:
                return value
        raise ValueError("a number has no end")

    while offset < size:
        tick += number()
        status = track[offset] if track[offset] >= 0x80 else running_status
        offset += track[offset] >= 0x80
        if status == 0xFF:
            kind, offset = track[offset], offset + 1
            length = number()
            yield tick, kind, track[offset : offset + length]
            if kind == _END_OF_TRACK:
                return
        elif status in (0xF0, 0xF7):  # system exclusive
            length = number()
        elif status > 0xF0:
            length = _DATA_BYTES.get(status, 0)
        elif status:
            running_status, length = status, _DATA_BYTES[status >> 4]
        else:
            raise ValueError("an event has no status")
        offset += length
    if offset > len(track):
        raise ValueError("an event is cut off")


READER = FormatReader(lambda source: bool(source.midi), read)
