import os

from msa_gui.files.atomic import write_atomically


def test_a_write_clears_the_scratch_files_of_killed_processes_and_no_others(tmp_path):
    abandoned, in_use, theirs = (".msa-0123456789ab.tmp", ".msa-ba9876543210.tmp", ".msa-notes.tmp")
    for name in (abandoned, in_use, theirs):
        (tmp_path / name).touch()
    for name in (abandoned, theirs):
        os.utime(tmp_path / name, (1e9, 1e9))
    write_atomically(tmp_path / "song.msa", b"{}")
    assert {each.name for each in tmp_path.iterdir()} == {in_use, theirs, "song.msa"}
