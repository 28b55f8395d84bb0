from msa_gui.library.finding import find_songs

SONGS = ["Song.mp3", "...Baby Steps.mp3", ".38 Reasons.mp3", ".38 Band/a.mp3", ".hack/a.mp3", "Trash/a.mp3"]
SONGS += [
    "Recycler/a.mp3",
    "Recycle/a.mp3",
    "Snapshots/a.mp3",
    "#1 Record/a.mp3",
    "@home/a.mp3",
    "$ign/a.mp3",
]
FOLDERS = [
    "$RECYCLE.BIN/S-1-5-21-1",
    "$Recycle.Bin",
    "RECYCLER/S-1-5-21-7-500",
    ".Trash-1000/files",
    ".Trashes",
]
FOLDERS += ["@eaDir/Song.mp3", "#recycle", "@Recycle", "#snapshot", ".@__thumb", ".AppleDouble", "__MACOSX"]
FOLDERS += [".stversions", "System Volume Information", "share/Trash/files", "share/Trash/info", "a/.Trash"]
LITTER = ["._Song.mp3", ".trashed-1700000000-Old.mp3", *(f"{each}/Song.mp3" for each in FOLDERS)]


def test_bins_and_servers_copies_are_passed_over_unless_named_and_dots_are_not(tmp_path):
    for name in SONGS + LITTER:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    found = find_songs([tmp_path])
    assert (set(found.songs), found.failures, found.warnings) == ({tmp_path / x for x in SONGS}, [], [])
    assert find_songs([tmp_path / "#recycle"]).songs == [tmp_path / "#recycle/Song.mp3"]
