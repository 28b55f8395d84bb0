"""Reading beats from a table."""

from msa_gui.annotations.model import Beats
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.beats import bar_score, beats_from
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.source import Source
from msa_gui.formats.reading.units import reject_thousands
from msa_gui.formats.table.layout import table_with_header, table_without_header


def read_beats(source: Source) -> Beats:
    table = table_with_header(source) or table_without_header(source)
    if table.header and table.header.time_role == "length":
        raise source.error("it has lengths, but no column of times")
    named = table.header.columns if table.header else {}
    start = named.get("start", named.get("end", 0))
    reject_thousands(source, [(row.line, row.cell(start)) for row in table.rows])
    timed = sorted(((table.time(row, start, "start"), row) for row in table.rows), key=lambda pair: pair[0])
    # Audacity repeats the time, and bar numbers may come before or after the positions.
    columns = {
        column: [row.cell(column) for _, row in timed]
        for column in range(min(8, max((len(row.cells) for row in table.rows), default=0)))
        if any(parse_time(row.cell(column)) != time for time, row in timed)
    }
    column = named.get("position")
    if column not in columns or bar_score(columns[column]) <= 0:
        column = max(columns, key=lambda each: (bar_score(columns[each]), each == column), default=None)
    return beats_from(source, [Entry(row.line, time, None, row.cell(column)) for time, row in timed])
