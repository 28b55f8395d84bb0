"""A MIDI file with a marker for each section, and the song's tempo map."""

import io

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.formats.midi.tempo_map import TICKS_PER_BEAT, tempo_map

_QUIET_NOTE = 60


def write(annotation: Annotation) -> bytes:
    from mido import Message, MetaMessage, MidiFile

    grid = tempo_map(annotation.beats)
    events = [(0, MetaMessage("track_name", name=one_line(annotation.title) or "Sections"))]
    events += [
        (tick, MetaMessage("time_signature", numerator=numerator, denominator=denominator))
        for tick, numerator, denominator in grid.signatures
    ]
    events += [(tick, MetaMessage("set_tempo", tempo=tempo)) for tick, tempo in grid.tempos()]
    events += [
        (grid.tick_at(each.start), MetaMessage("marker", text=one_line(each.text)))
        for each in annotation.segments
    ]
    end = max(grid.tick_at(annotation.duration), *(tick for tick, _ in events))
    # Ardour and MuseScore pass over a track that has no notes, and its markers with it.
    events += [
        (0, Message("note_on", note=_QUIET_NOTE, velocity=1)),
        (min(TICKS_PER_BEAT, end), Message("note_off", note=_QUIET_NOTE)),
    ]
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
