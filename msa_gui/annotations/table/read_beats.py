"""Reading beats from a table."""

from msa_gui.annotations.model import Beats
from msa_gui.annotations.reading.beats import beats_from, counting_steps
from msa_gui.annotations.reading.entries import Entry
from msa_gui.annotations.reading.source import Source
from msa_gui.annotations.table.find_layout import parse_table
from msa_gui.annotations.text.times import parse_time


def read_beats(source: Source) -> Beats:
    table = parse_table(source)
    named = table.header.columns if table.header else {}
    start = named.get("start", 0)
    timed = sorted(((table.time(row, start, "start"), row) for row in table.rows), key=lambda pair: pair[0])
    if "position" in named:
        candidates = [named["position"]]
    else:  # Audacity repeats the time, and bar numbers may come before or after the places
        candidates = [
            column
            for column in range(min(8, max((len(row.cells) for row in table.rows), default=0)))
            if any(parse_time(row.cell(column)) != time for time, row in timed)
        ]
    column = max(
        candidates, key=lambda each: counting_steps([row.cell(each) for _, row in timed]), default=None
    )
    return beats_from(source, [Entry(row.line, time, None, row.cell(column)) for time, row in timed])
