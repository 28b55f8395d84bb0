"""A CUE sheet as a CD ripper writes it."""


def sheet_text(starts, audio="album.flac"):
    """`starts` are whole seconds, by title. The second track has a guest."""
    lines = ["REM DATE 1999", 'PERFORMER "Ada Marsh"', 'TITLE "Harbour Songs"', f'FILE "{audio}" WAVE']
    for number, (title, start) in enumerate(starts.items(), 1):
        lines += [f"  TRACK {number:02d} AUDIO", f'    TITLE "{title}"']
        lines += ['    PERFORMER "Bo Lindqvist"'] * (number == 2)
        lines += [f"    INDEX 01 {start // 60:02d}:{start % 60:02d}:00"]
    return "\n".join(lines) + "\n"
