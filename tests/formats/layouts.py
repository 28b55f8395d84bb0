"""Section lists as other programs write them and as people type them. None of this uses our writers."""

import functools
import io
import json
from itertools import pairwise

import mido


def save(path, content):
    """Text or bytes, as a new file: ext4 flushes one that is truncated and rewritten, which is slow."""
    path.unlink(missing_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def clock(seconds):
    return f"{int(seconds) // 60}:{seconds % 60:05.2f}".removesuffix(".00")


def long_clock(seconds, mark="."):
    return f"{int(seconds) // 3600:02}:{int(seconds) // 60 % 60:02}:{seconds % 60:06.3f}".replace(".", mark)


@functools.cache
def notations(key, time):
    return {
        key: f"{time:g}",
        key + "f": f"{time:.6f}",
        key + "c": clock(time),
        key + "l": long_clock(time),
        key + "srt": long_clock(time, ","),
        key + "comma": f"{time:.2f}".replace(".", ","),
        key + "w": f"{int(time) // 60}m{time % 60:05.2f}s".replace(".00", ""),
        key + "p": clock(time).replace(":", "'") + '"',
        key + "cs": round(100 * time),
        key + "ms": round(1000 * time),
    }


def lines(pattern, head="", foot=""):
    """The fields are the name, the number n or index i, and start, end and length in several notations."""

    def write(rows):
        text = ""
        for index, (start, end, name) in enumerate(rows):
            times = notations("s", start) | notations("e", end) | notations("d", round(end - start, 2))
            text += pattern.format(name=name, n=index + 1, i=index, **times) + "\n"
        return head + text + foot.format(e=rows[-1][1], ec=clock(rows[-1][1]))

    return write


def cue(rows):
    frames = [round(start * 75) for start, _, _ in rows]
    return 'REM GENRE Pop\nTITLE "Album"\nFILE "a b.wav" WAVE\n' + "".join(
        f'  TRACK {n:02} AUDIO\n    TITLE "{row[2]}"\n    PERFORMER "Us"\n'
        f"    INDEX 01 {frame // 4500:02}:{frame // 75 % 60:02}:{frame % 75:02}\n"
        for n, (row, frame) in enumerate(zip(rows, frames, strict=True), 1)
    )


def midi(rows, kind="marker", division=500):
    """The tempo doubles at the second marker, and is in a track of its own."""
    second = rows[1][0]
    per_second = 1000 if division > 0 else 25 * 40
    ticks = [round(per_second * (t + max(t - second, 0) * (division > 0))) for t, _, _ in rows]
    file = mido.MidiFile(ticks_per_beat=division, charset="utf-8")
    file.add_track().append(mido.MetaMessage("set_tempo", tempo=250_000, time=ticks[1]))
    file.add_track().extend(
        mido.MetaMessage(kind, text=row[2], time=tick - before)
        for row, (before, tick) in zip(rows, pairwise([0, *ticks]), strict=True)
    )
    data = io.BytesIO()
    file.save(file=data)
    return data.getvalue()


def objects(rows, kind=float):
    return [{"start": kind(start), "end": kind(end), "label": name} for start, end, name in rows]


def tilia(rows, components):
    units = [each | {"level": 1, "kind": "HIERARCHY", "comments": ""} for each in objects(rows)]
    timeline = {"kind": "HIERARCHY_TIMELINE", "name": "Form", **components(units)}
    timelines = [{"kind": "SLIDER_TIMELINE"}, timeline]
    is_saved = "1" in timeline["components"]
    return json.dumps({"timelines": dict(enumerate(timelines)) if is_saved else timelines})


def tilia_markers(rows):
    markers = {n: {"time": start, "label": name, "kind": "MARKER"} for n, (start, _, name) in enumerate(rows)}
    return json.dumps({"timelines": {0: {"kind": "MARKER_TIMELINE", "components": markers}}})


def jams(rows):
    data = [{"time": start, "duration": end - start, "value": name} for start, end, name in rows]
    return json.dumps({"annotations": [{"namespace": "segment_open", "data": data}]})


TYPED = [
    *("{sc} {name}", "{sc} - {name}", "{sc}: {name}", "{sc} | {name}", "{sc} \u2013 {name}", "{sc}, {name}"),
    *("{sl} {name}", "{sw} {name}", "{sp} {name}", "[{sc}] {name}", "({sc}) {name}", "[{sc}]{name}"),
    *("- {sc} {name}", "* **{sc}** {name}", "\u2022 {sc} \u2014 {name}", "[{sc}](https://a.example/) {name}"),
    *(
        "{n}. {sc} {name}",
        "{n}) [{sc}] {name}",
        "{n} {sc} {name}",
        "{n:02} - {sc} - {name}",
        "1. {sc} {name}",
    ),
    *("{name} {sc}", "{name}: {sc}", "{name} - {sc}", "{name} ({sc})", "{name} [{sc}]", "{name} @ {sc}"),
    *("{name}\t{sc}", "{name},{sc}", "{name} ..... {sc}", "**{name}:** {sc}", "[{name}] {sc}", "{name} {sw}"),
    *(
        "{n}. {name} {sc}",
        "{n:02} {name} {sc}",
        "#{n} {name} - {sc}",
        "({n}) {name} ({sc})",
        "- {name}: {sc}",
    ),
    *("{n}\t{name}\t{sc}", "{n},{sc},{name}", "{i}\t{sc}\t{name}", '"{sc} {name}"'),
    *("{sc}-{ec} {name}", "{sc} - {ec}: {name}", "[{sc} - {ec}] {name}", "{sc} \u2192 {ec} {name}"),
    *("{sc} to {ec} {name}", "{sc} {ec} {name}", "{n}. {sc}\u2013{ec} {name}", "{sc} {name} {ec}"),
    *("{name} {sc}-{ec}", "{name} ({sc} - {ec})", "{name}: {sc} to {ec}", "{n}. {name} {sc} \u2013 {ec}"),
    *("{name},{sc},{ec}", "{name}\t{sc}\t{ec}", "[{sl} --> {el}]  {name}", "{name} from {sc} to {ec}"),
    *("{name} {s}", "{name}: {s} s", "{name}\t{sf}\t{ef}", "{name},{s},{e}", "{name};{scomma};{ecomma}"),
    *(
        "{name} {s}-{e}",
        "{name} ({s}s)",
        "{n}. {name} {s}",
        "[{s}] {name}",
        "{n}) {s} - {name}",
        "- {s} {name}",
    ),
    *("{name}-{sc}", "{sc}\n{name}", "{name}\n{sc}", "Track {n}: {name} ({sc})", "{i},{name},{s},{e}"),
    *("{s} - {e} {name}", "{s} - {name}"),
]

LAYOUTS = {pattern: lines(pattern) for pattern in TYPED} | {
    "with a title and its length": lines("{name} ({sc})", "My song (59:59)\n\n"),
    "with a title and a total": lines("{n}. {name} {sc}", "99 Luftballons\n=====\n", "Total: {ec}\n"),
    "chapters under a heading": lines("{sc} {name}", "Out now!\n\nChapters:\n"),
    "one line": lambda rows: ", ".join(f"{clock(start)} {name}" for start, _, name in rows),
    "markdown table": lines("| {name} | {sc} | {ec} |", "| Section | Start | End |\n|---|---|---|\n"),
    "lyrics": lines("[{sc}]{name}", "[ti:Song]\n[ar:Us]\n"),
    "lab": lines("{sf} {ef} {name}"),
    "audacity": lines("{sf}\t{ef}\t{name}"),
    "audacity points": lines("{sf}\t{sf}\t{name}"),
    "harmonix": lines("{sf} {name}", foot="{e} end\n"),
    "csv": lines("{s},{e},{name}", "start,end,label\n"),
    "csv in milliseconds": lines("{name};{sms};{dms}", "Name;Start (ms);Length (ms)\n"),
    "csv with an index": lines("{i},{sf},{ef},{name}"),
    "numbered rows": lines("{n} {s} {name}"),
    "sonic visualiser": lines("{sf},{n},{df},{name}"),
    "svl": lines(
        '<point frame="{scs}" duration="{dcs}" label="{name}"/>',
        '<sv><model dataset="0" sampleRate="100"/><dataset id="0">',
        "</dataset></sv>",
    ),
    "reaper": lines("R{n},{name},{sc},{ec},{dc}", "#,Name,Start,End,Length\n"),
    "audition": lines("{name}\t{sc}\t{dc}\tdecimal\tCue", "Name\tStart\tDuration\tTime Format\tType\n"),
    "tilia csv": lines("{s},{e},1,{name}", "start,end,level,label\n"),
    "rwc": lines('{scs}\t{ecs}\t"{name}"'),
    "salami": lines("{sf}\tA, a, {name}", foot="{e}\tEnd"),
    "salami from a spreadsheet": lines('"{sf}";"A, a, {name}"', foot="{e};End"),
    "billboard": lines(
        "{sf}\tB', {name}, | C:maj | G:7(b9,#11) |, (voice", "# title: Song\n\n", "{e}\tend\n"
    ),
    "srt": lines("{n}\n{ssrt} --> {esrt}\n<i>{name}</i>\n"),
    "vtt": lines("cue {n}\n{sl} --> {el} line:0\n<v Us>{name}\n\nNOTE so\n", "WEBVTT - song\n\n"),
    "cue": cue,
    "midi": midi,
    "midi cue points in frames": lambda rows: midi(rows, "cue_marker", -25 * 256 + 40),
    "jams": jams,
    "allin1": lambda rows: json.dumps({"path": "a.wav", "bpm": 120, "beats": [], "segments": objects(rows)}),
    "songformer": lambda rows: json.dumps(objects(rows), indent=4, ensure_ascii=False),
    "songformer's demo": lambda rows: json.dumps(objects(rows, str)),
    "tilia file": lambda rows: tilia(
        rows, lambda units: {"components": {str(n): u for n, u in enumerate(units)}}
    ),
    "tilia export": lambda rows: tilia(rows, lambda units: {"components": units}),
    "tilia export as a table": lambda rows: tilia(
        rows,
        lambda units: {
            "component_attributes": {"HIERARCHY": list(units[0])},
            "components": {"HIERARCHY": [list(unit.values()) for unit in units]},
        },
    ),
    "tilia markers": tilia_markers,
}
