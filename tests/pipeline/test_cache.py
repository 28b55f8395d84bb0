import importlib.util
import os
import shutil
import sys
from pathlib import Path

import grimp
import numpy as np
import pytest

import msa_gui
from msa_gui.pipeline import cache, song_file
from msa_gui.pipeline.cache import MISSING, DiskCache


def forbid_decoding(monkeypatch):
    monkeypatch.setattr(song_file, "decode", lambda *arguments, **options: pytest.fail("decoded again"))


def test_a_song_is_known_by_content_not_by_name(short_path, demo_path, tmp_path, monkeypatch):
    path = shutil.copy(demo_path, tmp_path / "song.wav")
    first = msa_gui.analyze(path)
    assert msa_gui.analyze(shutil.copy(short_path, path)).duration == 32
    forbid_decoding(monkeypatch)
    assert msa_gui.analyze(demo_path).hierarchy == first.hierarchy


def test_other_parameters_never_get_an_earlier_result(short_path):
    for window in (17, 3):
        cached, fresh = (
            msa_gui.analyze(short_path, method="laplacian", window=window, cache=cache)
            for cache in (True, False)
        )
        assert cached.hierarchy == fresh.hierarchy


@pytest.mark.skipif(sys.platform != "linux", reason="the folder is named by an XDG variable")
def test_results_go_to_the_users_cache_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("MSA_GUI_HOME")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    DiskCache().store("key", 1.5)
    assert len(list(tmp_path.rglob("*.npz"))) == 1


def test_without_the_cache_nothing_is_written(short_path, private_folders):
    msa_gui.analyze(short_path, cache=False)
    assert not list(private_folders.rglob("*.npz"))


def test_another_algorithm_version_misses(tmp_path, monkeypatch):
    DiskCache(tmp_path).store("key", 1.5)
    assert DiskCache(tmp_path).load("key") == 1.5
    monkeypatch.setattr(cache, "algorithm_version", lambda: "other")
    assert DiskCache(tmp_path).load("key") is MISSING


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-30], lambda data: data[:200] + b"!" + data[201:]]
)
def test_damaged_entries_are_computed_again(short_path, private_folders, damage):
    first = msa_gui.analyze(short_path)
    for entry in private_folders.rglob("*.npz"):
        entry.write_bytes(damage(entry.read_bytes()))
    assert msa_gui.analyze(short_path).hierarchy == first.hierarchy


def test_pickles_are_neither_written_nor_read(short_path, private_folders, tmp_path):
    msa_gui.analyze(short_path, method="laplacian")
    kinds = {
        array.dtype.kind for entry in private_folders.rglob("*.npz") for array in np.load(entry).values()
    }
    assert kinds and "O" not in kinds
    DiskCache(tmp_path).store("key", np.array([object()]))
    assert DiskCache(tmp_path).load("key") is MISSING


def test_the_least_recently_used_entry_goes_at_the_cap(tmp_path):
    store = DiskCache(tmp_path, size_cap=30_000)
    for age, key in enumerate("abc"):
        store.store(key, np.zeros(1000))
        os.utime(next(tmp_path.glob(f"*-{key}.npz")), (age, age))
    store.load("a")
    store.store("d", np.zeros(1000))
    assert [store.load(key) is not MISSING for key in "abcd"] == [True, False, True, True]


def test_a_cache_that_cannot_be_written_is_no_error(short_path, private_folders):
    (private_folders / "cache").write_text("in the way")
    assert msa_gui.analyze(short_path).segments()


def test_a_store_lists_the_folder_only_when_the_cap_is_reached(tmp_path, monkeypatch):
    listings, scandir = [], os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: listings.append(path) or scandir(path))
    for key in range(300):
        DiskCache(tmp_path, size_cap=1_000_000).store(str(key), np.zeros(1000))
        if key == 100:
            assert listings.count(tmp_path) == 1
    assert 1 < listings.count(tmp_path) < 25
    assert 850_000 < sum(each.stat().st_size for each in tmp_path.glob("*.npz")) <= 1_000_000


def test_a_reader_gets_the_old_entry_until_the_new_one_is_whole(tmp_path, monkeypatch):
    store, seen, savez = DiskCache(tmp_path), [], np.savez
    store.store("key", 1.5)

    def save_while_another_reads(file, **arrays):
        seen.append(DiskCache(tmp_path).load("key"))
        savez(file, **arrays)

    monkeypatch.setattr(np, "savez", save_while_another_reads)
    store.store("key", 2.5)
    assert (seen, store.load("key")) == ([1.5], 2.5)


def test_every_module_and_weight_that_a_plan_uses_is_hashed():
    package = Path(msa_gui.__file__).parent
    used = grimp.build_graph("msa_gui", cache_dir=None).find_upstream_modules("msa_gui.pipeline.plan")
    sources = {Path(importlib.util.find_spec(name).origin) for name in used}
    weights = set(package.rglob("*.npz"))
    assert len(sources) > 50 and weights and sources | weights <= set(cache.analysis_sources(package))


@pytest.mark.parametrize("name", ["rhythm/tempo.py", "learned/form.npz", "a_new_package/module.py"])
def test_a_change_to_code_or_weights_changes_the_version(tmp_path, name):
    for release in ("old", "new"):
        (path := tmp_path / release / name).parent.mkdir(parents=True)
        path.write_text(release)
    assert cache.algorithm_version(tmp_path / "old") != cache.algorithm_version(tmp_path / "new")
