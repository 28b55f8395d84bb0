"""Records what a release does, for the tests beside this file. It uses only the public interface.

To add a release, name its commit in RELEASES, make a folder of that name, and with that release installed:

1. Open `write_song("song.wav")` in its window, edit the sections, and save the project there as song.msa.
2. With MSA_GUI_HOME set to the song's folder, rename the first section Recovered, and keep the recovery
   copy as unsaved.msa. Change the settings that tests/ui/test_released_state.py reads, and keep settings.ini.
3. Run `python tests/released/record.py COMMIT`.

Never record a release again with later code, and never edit its files.
"""

import contextlib
import hashlib
import inspect
import io
import json
import os
import pickle
import re
import shlex
import shutil
import sys
import tempfile
import wave
from pathlib import Path

import numpy as np

import msa_gui
from msa_gui.cli.main import main as msa
from msa_gui.ui.launch import main as msa_gui_main

HERE = Path(__file__).resolve().parent
RELEASES = ["72e9868", "a532f75"]  # oldest first
PROJECTS = [f"{name}.msa" for name in (*RELEASES, "format-1", "format-2")]
NAMESAKES = ["one/clip.wav", "two/clip.wav", "three/clip.wav"]
PROGRAMS = ["msa", "msa analyze", "msa chart", "msa convert", "msa evaluate", "msa-gui"]
RATE = 22050

# Up to a532f75: 0.1 and 0.9. docs/accuracy.md compares them.
CORRECTED_DEFAULTS = {"ridge_atm": 1.0, "low_rank_atm": 0.3}

# One value for each parameter that is not its default.
PARAMETER_FLAGS = """--method ridge --max-level 4 --tempo-factor 0.5 --metre 3 --downbeat-shift -1
    --neighbours 7 --window 11 --eigenvector-smoothing 5 --harmonic --features chroma,mfcc
    --feature-smoothing 6 --no-gabor --gabor-length 9 --tau 0.4 --distance euclidean
    --ridge-mfcc 1.1 --ridge-chroma 1.2 --ridge-atm 1.3 --l1-mfcc 2.1 --l1-chroma 2.2 --l1-atm 2.3
    --elastic-net-mfcc 1,2,3 --elastic-net-chroma 4,5,6 --elastic-net-atm 7,8,9
    --low-rank-mfcc 3.1 --low-rank-chroma 3.2 --low-rank-atm 3.3"""


def write_song(path, seconds=32):
    """A B A B, four bars each, at 120 BPM. Integer arithmetic gives the same bytes on every machine."""
    n = np.arange(seconds * RATE, dtype=np.int64)
    beat, fading = n * 2 // RATE, RATE - n * 2 % RATE
    in_b = beat // 16 % 2
    hertz = np.array([[220, 175, 262, 196], [294, 392, 330, 440]])[in_b, beat // 4 % 4]

    def tone(hertz):
        phase = n * hertz % RATE
        return np.where(in_b, phase - RATE // 2, abs(2 * phase - RATE) - RATE // 2)

    chord = (tone(hertz) + tone(hertz * 5 // 4) + tone(hertz * 3 // 2) + tone(hertz // 2)) // 4
    noise = (n * n % 65521 * 7919 % 16384 - 8192) * np.maximum(fading - RATE * 9 // 10, 0) * 10 // RATE
    samples = chord * (fading + RATE) // (2 * RATE) + noise * np.where(beat % 4, 1, 2)
    Path(path).parent.mkdir(exist_ok=True)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(samples.astype("<i2").tobytes())


def write_inputs():
    """Fill the working folder with the files that the commands name."""
    write_song("song.wav")
    for number, name in enumerate(NAMESAKES):
        write_song(name, 2 + number)
    Path("typed.txt").write_text("0:00 Verse\n0:08.5 Größe, loud\n0:17 Verse\n0:23 =End bit\n", "utf-8")
    Path("waltz.beats").write_text("".join(f"{0.4 + n * 0.6:.1f}\t{n % 3 + 1}\n" for n in range(52)))
    for folder, middle in (("references", 8), ("estimates", 10)):
        Path(folder).mkdir()
        Path(folder, "a.lab").write_text(f"0\t{middle}\tx\n{middle}\t20\ty\n20\t32\tx\n")
    for name in ("format-1.msa", "format-2.msa"):
        shutil.copy(HERE.parent / "document" / name, name)
    for release in RELEASES:
        for path in (HERE / release).glob("song.*"):
            shutil.copy(path, release + path.suffix)


def recorded(release):
    return json.loads((HERE / release / "recorded.json").read_text())


def corrected(values, flags):
    """The parameters that a release recorded for these flags, with the defaults that have since changed."""
    given = flags.replace("-", "_")
    return values | {name: value for name, value in CORRECTED_DEFAULTS.items() if f"__{name}" not in given}


def run(command):
    """The exit status and standard output of a command line, run in this process."""
    program, *arguments = shlex.split(command)
    stream = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="")
    with contextlib.redirect_stdout(stream):
        try:
            status = {"msa": msa, "msa-gui": msa_gui_main}[program](arguments)
        except SystemExit as stop:
            status = stop.code
    stream.flush()
    return status, as_text(stream.buffer.getvalue())


def as_text(content):
    return content.decode(errors="surrogateescape").replace(
        f"msa-gui {msa_gui.__version__}", "msa-gui VERSION"
    )


def flags_of(program):
    """Each flag that --help lists, with its choices."""
    flags = {}
    for invocation in re.findall(r"^  (-\S+(?: \S+)*)", run(f"{program} --help")[1], re.MULTILINE):
        for flag, _, value in (each.partition(" ") for each in invocation.split(", ")):
            flags[flag] = re.split("[|,]", value.strip("{}")) if re.search("[|,]", value) else []
    return {flag: [each for each in choices if not each.isupper()] for flag, choices in flags.items()}


def parameters_of(flags):
    """The parameters that `msa analyze` records for these flags."""
    status, printed = run(f"msa analyze {NAMESAKES[0]} --format jams {flags}")
    assert status == 0
    return json.loads(printed)["sandbox"]["msa_gui"]["parameters"]


def signature_of(name):
    """The name, kind and default of each argument of a public function, class or method."""
    target = msa_gui
    for part in name.split("."):
        target = getattr(target, part)
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(target).parameters.values()
    ]


def place_digest(song):
    """How state/results.txt refers to a song's path. The samples have the relative path in its place."""
    return hashlib.sha256(os.fsencode(Path(song).resolve())).hexdigest()[:16]


def _commands(formats):
    """Those whose output depends on no analysis, and so must stay the same to the byte."""
    for name in formats:
        yield f"msa convert {RELEASES[-1]}.msa --format {name}"
        yield f"msa convert references/a.lab --beats waltz.beats --audio song.wav --format {name}"
    for project in PROJECTS:
        yield f"msa-gui {project}"
        for flags in ("", "--names", "--level 2", "--phrases", "--pieces", "--list", "--format csv"):
            yield f"msa convert {project} {flags}".strip()
    for jams in (f"{release}.jams" for release in RELEASES):
        for flags in ("", "--list", "--annotation 2", "--annotation multi", "--level 2", "--format beats"):
            yield f"msa convert {jams} {flags}".strip()
        yield f"msa evaluate references/a.lab {jams} --level 2"
        yield f"msa evaluate references/a.lab {jams} --estimate-annotation 2"
        yield f"msa evaluate {jams} estimates/a.lab --reference-annotation 2"
    yield "msa convert typed.txt --duration 0:31.5"
    yield "msa convert typed.txt --duration 31.5 --format csv"
    yield "msa evaluate typed.txt estimates/a.lab --duration 32"
    for flags in ("", "--json"):
        yield f"msa evaluate references/a.lab estimates/a.lab {flags}".strip()
        yield f"msa evaluate references estimates {flags}".strip()


def _record_commands(folder, flags):
    run(f"msa analyze song.wav --max-level 4 -o {folder.name}.jams")
    shutil.copy(f"{folder.name}.jams", folder / "song.jams")
    results = {command: run(command) for command in _commands(flags["msa analyze"]["--format"])}
    return {command: printed for command, (status, printed) in results.items() if status == 0}


def _record_python(folder, flags):
    analysis = msa_gui.analyze("song.wav", max_level=4)
    errors = [kind("One sentence.") for kind in (msa_gui.MsaError, *msa_gui.MsaError.__subclasses__())]
    objects = {"Analysis": analysis, "Hierarchy": analysis.hierarchy, "Beats": analysis.beats}
    objects |= {"Segment": analysis.segments()[1], "errors": errors}
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects))
    exports = {}
    for name in flags["msa analyze"]["--format"]:
        analysis.export("exported", level=3, format=name, names=True)
        exports[name] = as_text(Path("exported").read_bytes())
    callables = ["analyze", "Analysis.segments", "Analysis.export", "Segment", "Hierarchy", "Beats"]
    return {
        "names": msa_gui.__all__,
        "signatures": {name: signature_of(name) for name in callables},
        "errors": [type(error).__name__ for error in errors],
        "segments": [[each.start, each.end, each.label, each.suggestion] for each in analysis.segments()],
        "exports": exports,
    }


def _record_out_dir(folder):
    """One song at a time, each with its own result, so that only the state files say whose is whose."""
    os.environ["MSA_GUI_HOME"] = "out-dir home"
    for song in NAMESAKES:
        assert run(f"msa analyze {song} --out-dir labels")[0] == 0
    results = Path("out-dir home/state/results.txt")
    for song in NAMESAKES:
        results.write_text(results.read_text().replace(place_digest(song), song))
    shutil.copytree("labels", folder / "labels", dirs_exist_ok=True)
    shutil.copytree(results.parent, folder / "state", dirs_exist_ok=True)


def record(folder):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        os.environ.pop(name, None)
    os.environ["MSA_GUI_HOME"] = "home"
    write_inputs()
    flags = {program: flags_of(program) for program in PROGRAMS}
    methods = [f"--method {name}" for name in flags["msa analyze"]["--method"]]
    parts = {
        "flags": flags,
        "parameters": {
            each: parameters_of(each) for each in ("", *methods, " ".join(PARAMETER_FLAGS.split()))
        },
        "printed": _record_commands(folder, flags),
        **_record_python(folder, flags),
    }
    _record_out_dir(folder)
    (folder / "recorded.json").write_text(_json_lines(parts, 2) + "\n")


def _json_lines(value, depth):
    """JSON with a line for each key, down to `depth`."""
    if not (depth and isinstance(value, dict)):
        return json.dumps(value)
    lines = (f"{json.dumps(key)}: {_json_lines(each, depth - 1)}" for key, each in value.items())
    return "{\n" + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        record(HERE / sys.argv[1])
