"""Standard MIDI files: a marker for each section, on the song's tempo map."""

import io
from typing import Any

from msa_gui.annotations.model import BLIND, Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import FormatReader, Source, decode_text
from msa_gui.formats.tempo_map import TICKS_PER_BEAT, tempo_map

_QUIET_NOTE = 60
_DEFAULT_TEMPO = 500_000  # microseconds a beat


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
    for kind in ("marker", "cue_marker"):
        if markers := [(time, message.text) for time, message in events if message.type == kind]:
            break
    else:
        raise source.error("it is a MIDI file with no markers")
    entries = []
    for number, (time, text) in enumerate(markers, 1):
        label = decode_text(source, text.encode("latin-1").strip(b"\0"))  # mido takes all text for Latin-1
        entries.append(Entry(f"marker {number}", time, None, label.strip()))
    if duration is None and events[-1][0] > markers[-1][0]:
        duration = events[-1][0]
    return [to_annotation(to_segments(source, entries, duration), duration)]


def _timed_events(source: Source) -> list[tuple[float, Any]]:
    """The meta messages of all tracks, each with its time in seconds."""
    import mido

    try:
        file = mido.MidiFile(file=io.BytesIO(source.midi), clip=True)
    except Exception as error:  # mido reports damage with half a dozen kinds of error
        raise source.error("the MIDI file is damaged or cut off") from error
    division = file.ticks_per_beat
    if file.type == 2 or not division & 0x7FFF or (division < 0 and not division & 0xFF):
        raise source.error("the MIDI file has no one timeline, so save it as type 0 or 1")
    meta_events = []
    for track in file.tracks:
        tick = 0
        for message in track:
            tick += message.time
            if message.is_meta:
                meta_events.append((tick, message))
    # A negative division counts SMPTE frames instead of beats, and mido would take it for ticks.
    frames = {29: 30 / 1.001}.get(-(division >> 8), -(division >> 8))
    tick_seconds = 1 / (frames * (division & 0xFF)) if division < 0 else _DEFAULT_TEMPO / 1e6 / division
    events, seconds, previous = [], 0.0, 0
    for tick, message in sorted(meta_events, key=lambda event: event[0]):
        seconds, previous = seconds + (tick - previous) * tick_seconds, tick
        events.append((round(seconds, 6), message))
        if message.type == "set_tempo" and division > 0:
            tick_seconds = message.tempo / 1e6 / division
    return events


READER = FormatReader(lambda source: bool(source.midi), read)
