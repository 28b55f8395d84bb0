"""A MIDI file with a marker for each section, and the song's tempo map."""

import io

from msa_gui.annotations.formats.midi.tempo_map import TICKS_PER_BEAT, tempo_map
from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import one_line


def write(annotation: Annotation) -> bytes:
    from mido import MetaMessage, MidiFile

    grid = tempo_map(annotation.beats)
    events = [(0, MetaMessage("track_name", name=one_line(annotation.title) or "Sections"))]
    events += [
        (tick, MetaMessage("time_signature", numerator=numerator, denominator=denominator))
        for tick, numerator, denominator in grid.signatures
    ]
    events += [(tick, MetaMessage("set_tempo", tempo=tempo)) for tick, tempo in grid.tempos()]
    events += [
        (grid.tick_at(each.start), MetaMessage("marker", text=one_line(each.label)))
        for each in annotation.segments
    ]
    events.sort(key=lambda event: event[0])
    events.append((max(grid.tick_at(annotation.duration), events[-1][0]), MetaMessage("end_of_track")))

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
