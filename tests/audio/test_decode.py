import errno
import gc
import io
import os
import select
import socket
import subprocess
import sys
import threading
import wave
from pathlib import Path
from unittest import mock

import av
import numpy as np
import psutil
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from msa_gui.audio.decode import AUDIO_SUFFIXES, buffers, check_readable, decode, decoder
from msa_gui.audio.song import ANALYSIS_RATE, ENVELOPE_HOP
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.errors import AudioError
from tests.audio_files import (
    KINDS,
    cut_off,
    wav_header,
    write_ffmpeg,
    write_kind,
    write_soundfile,
    write_too_long,
    write_with_nans,
)
from tests.fake_sound import wait_until


@pytest.fixture(scope="module")
def files(music, tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    return {kind: write_kind(kind, *music, folder) for kind in KINDS}


def copy(path, folder):
    (folder / path.name).write_bytes(path.read_bytes())
    return folder / path.name


def float_wav(folder, samples, rate):
    write_soundfile(folder / "a.wav", np.asarray(samples, np.float32), rate, format="WAV", subtype="FLOAT")
    return folder / "a.wav"


def cross_correlation(first, second):
    """The correlation, and the lag in frames at which it is greatest."""
    products = signal.correlate(first, second) / np.linalg.norm(first) / np.linalg.norm(second)
    return products.max(), products.argmax() - len(second) + 1


def open_descriptors():
    process = psutil.Process()
    return process.num_handles() if sys.platform == "win32" else process.num_fds()


def refusal(path):
    with pytest.raises(AudioError) as caught:
        decode(path)
    return str(caught.value)


@pytest.mark.parametrize("kind", KINDS)
def test_every_ordinary_file_gives_the_same_music(kind, files, music, capfd):
    song = decode(files[kind])
    correlation, lag = cross_correlation(song.mono, signal.resample_poly(music[0].mean(axis=1), 1, 2))
    assert correlation > 0.95
    assert abs(lag) < 0.05 * ANALYSIS_RATE
    assert song.duration == pytest.approx(3, abs=0.06)
    assert song.duration == len(song.samples) / song.rate
    assert len(song.mono) == pytest.approx(song.duration * ANALYSIS_RATE, abs=1)
    assert song.samples.shape[1] == (1 if kind == "mono" else 2)
    assert song.samples.dtype == song.mono.dtype == song.envelope.dtype == np.float32
    assert (song.mono.mean(), song.mono.std()) == pytest.approx((0, 0.1), abs=1e-5)
    assert song.warnings == ()
    assert files[kind].suffix.lower() in AUDIO_SUFFIXES
    assert capfd.readouterr().err == ""


def test_samples_are_those_that_the_standard_library_reads(files):
    with wave.open(str(files["wav"])) as file:
        expected = np.frombuffer(file.readframes(file.getnframes()), np.int16).reshape(-1, 2) / 32768
    assert np.array_equal(decode(files["wav"]).samples, expected)


@pytest.mark.parametrize("kind", ["wav", "ogg", "mp3", "m4a-aac", "5.1-wav"])
def test_block_size_and_spilling_change_nothing(kind, files, monkeypatch, private_folders):
    whole = decode(files[kind])
    monkeypatch.setattr(decoder, "BLOCK_FRAMES", 10007)
    monkeypatch.setattr(buffers, "SPILL_BYTES", 300_000)
    fractions = []
    song = decode(files[kind], progress=fractions.append)
    assert not song.samples.flags.owndata
    assert list((private_folders / "cache").iterdir()) == []
    song.release_pages()
    assert np.array_equal(song.samples, whole.samples)
    assert np.allclose(song.mono, whole.mono, atol=1e-3)
    hops = np.split(song.samples, range(ENVELOPE_HOP, len(song.samples), ENVELOPE_HOP))
    assert np.array_equal(song.envelope, [(hop.min(), hop.max()) for hop in hops])
    assert len(fractions) > 10 and fractions == sorted(fractions) and fractions[-1] == 1


def test_analysis_alone_keeps_only_the_mono_signal(files):
    song = decode(files["flac"], playable=False)
    assert np.array_equal(song.mono, decode(files["flac"]).mono)
    assert (len(song.samples), len(song.envelope), song.duration) == (0, 0, 3)


@given(st.integers(0, 150), st.lists(st.integers(0, 40), max_size=8))
def test_a_store_is_its_blocks_joined_whatever_length_it_expects(expected, lengths):
    frames = np.arange(2 * sum(lengths), dtype=np.float32).reshape(-1, 2)
    with mock.patch.object(buffers, "SPILL_BYTES", 800):
        store = buffers.SampleStore(expected, 2)
    for block in np.split(frames, np.cumsum(lengths, dtype=int)):
        store.append(block)
    assert np.array_equal(store.finish(), frames)


def test_a_store_that_outgrows_its_estimate_spills_what_it_had(monkeypatch):
    monkeypatch.setattr(buffers, "SPILL_BYTES", 800)
    frames = np.arange(600, dtype=np.float32).reshape(-1, 2)
    store = buffers.SampleStore(10, 2)
    for block in np.split(frames, 10):
        store.append(block)
    stored = store.finish()
    store.close()
    assert not stored.flags.owndata and np.array_equal(stored, frames)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_long_song_needs_less_than_half_its_mono_signal(tmp_path):
    # Resident memory, since tracemalloc counts an array that shrinks in place twice from NumPy 2.5 on.
    script = """
import pathlib, sys
from msa_gui.audio import decode
from msa_gui.audio.decode import buffers, decoder
def peak():
    return 1024 * int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
decoder.BLOCK_FRAMES, buffers.SPILL_BYTES, before = 1 << 16, 1 << 20, peak()
song = decode.decode(pathlib.Path(sys.argv[1]))
print((peak() - before) / song.mono.nbytes)
"""
    path = tmp_path / "a.wav"
    path.write_bytes(wav_header(24000, 12_000_000) + np.random.default_rng(0).bytes(12_000_000))
    assert 0 < float(subprocess.check_output([sys.executable, "-c", script, path])) < 0.5


def test_a_full_cache_disk_is_named(files, monkeypatch):
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(buffers, "SPILL_BYTES", 1000)
    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: Full())
    assert "cache folder is too full" in refusal(files["wav"])


def test_inverting_a_channel_changes_nothing_for_analysis(files):
    assert np.array_equal(decode(files["one-channel-inverted"]).mono, decode(files["wav-float"]).mono)


def test_a_stretch_that_is_out_of_phase_is_not_cancelled(tmp_path):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, 20 * ANALYSIS_RATE)
    right = np.where(np.arange(len(noise)) < 14 * ANALYSIS_RATE, noise, -noise)
    mono = decode(float_wav(tmp_path, np.stack([noise, right], axis=1), ANALYSIS_RATE)).mono
    assert mono[16 * ANALYSIS_RATE :].std() == pytest.approx(mono[: 12 * ANALYSIS_RATE].std(), rel=0.02)


@pytest.mark.parametrize(("container", "codec"), [("wav", "pcm_s16le"), ("flac", "flac"), ("ogg", "libopus")])
def test_surround_channels_land_on_their_own_side(container, codec, tmp_path):
    pitches = np.array([300, 500, 700, 60, 900, 1100])
    tones = 0.5 * np.sin(2 * np.pi * np.arange(48000)[:, None] * pitches / 48000)
    write_ffmpeg(tmp_path / "a", tones, 48000, container=container, codec=codec)
    levels = np.abs(np.fft.rfft(decode(tmp_path / "a").samples[:48000], axis=0))[pitches]
    expected = [(1, 0), (0, 1), (0.707, 0.707), (0.35, 0.35), (0.707, 0), (0, 0.707)]
    assert np.allclose(levels / levels[0, 0], expected, atol=0.05)


def test_seven_point_one_is_mixed_down_without_clipping(tmp_path):
    write_ffmpeg(tmp_path / "a", np.full((9000, 8), 0.99), 48000, container="wav", codec="pcm_s16le")
    assert np.allclose(decode(tmp_path / "a").samples, 0.99, atol=1e-3)


@pytest.mark.parametrize("level", [0, 0.3])
def test_silence_stays_silent_even_with_an_offset(level, tmp_path):
    assert not decode(float_wav(tmp_path, np.full((50000, 2), level), 44100)).mono.any()


@pytest.mark.parametrize("frames", [1, 2, 255, 8820])
def test_very_short_files(frames, music, tmp_path):
    song = decode(float_wav(tmp_path, music[0][:frames], 44100))
    assert len(song.samples) == frames and np.isfinite(song.mono).all()
    assert len(song.envelope) == -(-frames // ENVELOPE_HOP)


def test_invalid_samples_are_silenced_with_a_warning(music, files, tmp_path):
    song = decode(write_with_nans(*music, tmp_path))
    assert np.isfinite(song.samples).all() and np.isfinite(song.envelope).all()
    assert cross_correlation(song.mono, decode(files["wav"]).mono)[0] > 0.99
    assert song.warnings == (
        "nans.wav has invalid samples (NaN, infinite or far too loud), which were silenced.",
    )


@pytest.mark.parametrize(
    ("scale", "size", "count", "run"),
    [(1, 1e5, 1, 1), (1, -20, 3, 1), (1, 300, 2000, 1), (1, 1e9, 2, 500), (32768, 1e8, 5, 1)],
)
def test_spikes_are_silenced_and_nothing_else(music, tmp_path, scale, size, count, run):
    samples, rate = (music[0] * scale).astype(np.float32), music[1]
    soundfile.write(tmp_path / "sound.wav", samples, rate, "FLOAT")
    assert decode(tmp_path / "sound.wav").warnings == ()
    spikes = np.random.default_rng(0).integers(len(samples) - run, size=(count, 1)) + np.arange(run)
    samples[spikes, 0] = size
    soundfile.write(tmp_path / "spikes.wav", samples, rate, "FLOAT")
    song, samples[spikes, 0] = decode(tmp_path / "spikes.wav"), 0
    assert np.array_equal(song.samples, samples)
    assert len(song.warnings) == 1 and "has invalid samples" in song.warnings[0]


@pytest.mark.parametrize(
    "kind",
    ["wav", "aiff", "flac", "mp3", "mp3-vbr-headerless", "ogg", "opus", "aac", "wma", "video-mkv", "5.1-wav"],
)
def test_a_cut_off_file_gives_its_start_and_a_warning(kind, files, tmp_path, capfd):
    song, whole = decode(cut_off(copy(files[kind], tmp_path))), decode(files[kind])
    assert 0.9 < song.duration < 2.2
    assert np.allclose(song.samples[:40000], whole.samples[:40000], atol=1e-4)
    assert len(song.warnings) == 1 and song.warnings[0].startswith(f"{files[kind].name} is cut off")
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("kind", ["flac", "mp3", "mp3-vbr-headerless", "ogg", "aac", "wma"])
def test_a_download_that_ends_in_zeros_gives_a_warning(kind, files, tmp_path):
    path = cut_off(copy(files[kind], tmp_path))
    path.write_bytes(path.read_bytes() + bytes(100_000))
    assert "damaged" in decode(path).warnings[0]


@pytest.mark.parametrize("stated", [0, 8000])
def test_a_wav_that_a_recorder_never_finished_is_read_to_its_end(stated, tmp_path):
    (tmp_path / "a").write_bytes(wav_header(8000, stated) + bytes(range(200)) * 800)
    assert decode(tmp_path / "a").duration == 20


@pytest.mark.parametrize("tag", [b"\0\0id3 " + (99_000).to_bytes(4, "little"), b"ID3\x03", b"TAG", b""])
def test_a_large_tag_after_a_wavs_sound_is_not_played(tag, tmp_path):
    (tmp_path / "a").write_bytes(wav_header(8000, 8000) + bytes(range(200)) * 40 + tag + bytes(99_000))
    assert decode(tmp_path / "a").duration == 1


def test_a_whole_mp3_with_padding_gives_no_warning(files, tmp_path):
    (tmp_path / "a").write_bytes(files["mp3"].read_bytes() + bytes(70_000))
    assert decode(tmp_path / "a").warnings == ()


def test_a_cut_off_m4a_is_readable_only_with_its_index_first(music, files, tmp_path):
    assert "cut off or damaged" in refusal(cut_off(copy(files["m4a-aac"], tmp_path)))
    path = tmp_path / "streamable.m4a"
    options = {"movflags": "frag_keyframe+empty_moov"}
    write_ffmpeg(path, *music, container="ipod", codec="aac", options=options)
    song = decode(cut_off(path))
    assert 1 < song.duration < 2.2 and "cut off" in song.warnings[0]


@pytest.mark.parametrize("kind", ["flac", "mp3", "ogg", "m4a-aac"])
def test_decoding_carries_on_past_damage(kind, files, tmp_path, capfd):
    data = bytearray(files[kind].read_bytes())
    data[len(data) // 2 : len(data) * 7 // 10] = bytes(len(data) * 7 // 10 - len(data) // 2)
    (tmp_path / "a").write_bytes(data)
    song = decode(tmp_path / "a")
    assert cross_correlation(song.mono[-11025:], decode(files[kind]).mono[-11025:])[0] > 0.9
    assert song.duration > 1.9 and "damaged" in song.warnings[0]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("kind", ["wav", "flac", "mp3", "ogg", "m4a-alac", "wma", "video-mkv"])
def test_random_corruption_gives_a_song_or_a_plain_error(kind, files, tmp_path):
    random = np.random.default_rng(1)
    for _ in range(12):
        data = np.fromfile(files[kind], np.uint8)
        places = random.integers(0, random.choice([60, 600, len(data)]), 4)
        data[places] = random.integers(0, 256, 4)
        (tmp_path / "a").unlink(missing_ok=True)
        data[: random.choice([20, 300, 5000, len(data)])].tofile(tmp_path / "a")
        try:
            assert np.isfinite(decode(tmp_path / "a").mono).all()
        except AudioError as error:
            assert str(error).startswith("Cannot open a: ")


@pytest.mark.parametrize("kind", ["mp3", "ogg"])
def test_joined_files_are_read_to_the_end(kind, music, files, tmp_path, capfd):
    second = write_kind(kind, music[0][::-1], music[1], tmp_path)
    (tmp_path / "a").write_bytes(files[kind].read_bytes() + second.read_bytes())
    assert decode(tmp_path / "a").duration == pytest.approx(6, abs=0.15)
    assert capfd.readouterr().err == ""


def test_a_change_of_rate_and_channels_midway(music, files, tmp_path):
    write_ffmpeg(tmp_path / "b", music[0][::2, :1], 22050, container="adts", codec="aac")
    (tmp_path / "a").write_bytes(files["aac"].read_bytes() + (tmp_path / "b").read_bytes())
    song = decode(tmp_path / "a")
    assert (song.rate, song.samples.shape[1]) == (44100, 2)
    assert song.duration == pytest.approx(6, abs=0.2)


def test_a_wav_written_to_a_pipe_is_not_taken_for_cut_off(tmp_path):
    (tmp_path / "a").write_bytes(wav_header(8000, 0xFFFFFFFF) + bytes(range(200)) * 40)
    song = decode(tmp_path / "a")
    assert (song.duration, song.warnings) == (1, ())


def test_more_than_three_hours_is_refused_before_any_decoding(tmp_path):
    path = write_too_long(tmp_path / "set.wav")
    with pytest.raises(AudioError, match=r"set\.wav: it is longer than the limit of three hours\.$"):
        decode(path, progress=lambda _: pytest.fail("decoding began"))


@pytest.mark.parametrize("junk", [b"", bytes(99)], ids=["libsndfile", "ffmpeg"])
def test_the_limit_goes_by_the_true_length_and_not_by_a_guess(junk, music, tmp_path, monkeypatch):
    quiet_start = np.concatenate([np.zeros((4 * music[1], 2)), music[0]])
    path = write_kind("mp3-vbr-headerless", quiet_start, music[1], tmp_path)
    path.write_bytes(path.read_bytes() + junk)
    for limit in (7.5, 6.5):
        monkeypatch.setattr(decoder, "MAX_SECONDS", limit)
        if limit > 7:
            assert decode(path).duration == pytest.approx(7, abs=0.06)
        else:
            assert "limit of three hours" in refusal(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "it is empty"),
        (b"Some notes about a song.\n" * 99, decoder.NOT_AUDIO),
        ("Some notes about a song.\n".encode("utf-16") * 99, decoder.NOT_AUDIO),
        (np.random.default_rng(0).bytes(200_000), decoder.NOT_AUDIO),
        (bytes(50_000), decoder.NOT_AUDIO),
        (wav_header(8000, 0), "it holds no sound that can be decoded"),
        (wav_header(3, 99) + bytes(99), "its sample rate of 3 Hz is not one for music"),
    ],
    ids=["empty", "text", "utf-16", "random", "zeros", "header", "rate"],
)
def test_what_is_not_audio_gets_one_sentence(content, cause, tmp_path, capfd):
    (tmp_path / "a.mp3").write_bytes(content)
    assert refusal(tmp_path / "a.mp3") == f"Cannot open a.mp3: {cause}."
    assert capfd.readouterr().err == ""


def test_a_silent_film_is_named_as_such(tmp_path):
    write_ffmpeg(tmp_path / "a.mp4", np.empty((0, 2)), 44100, container="mp4", codec="aac", picture="video")
    assert refusal(tmp_path / "a.mp4") == "Cannot open a.mp4: it has no sound track."


def test_faults_that_show_without_decoding(files, tmp_path, monkeypatch):
    assert refusal(tmp_path / "gone.wav") == "Cannot open gone.wav: it does not exist."
    assert refusal(tmp_path).endswith("it is a folder.")
    assert refusal(Path("a\0b")) == "Cannot open a?b: that is not a valid file name."
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        assert refusal(tmp_path / "pipe").endswith("it is not an ordinary file.")

    def forbid(*_):
        raise PermissionError(errno.EACCES, "denied")  # file modes would not stop the superuser

    with monkeypatch.context() as patch, pytest.raises(AudioError, match="permission to read it"):
        patch.setattr(Path, "open", forbid)
        check_readable(files["wav"])


@pytest.mark.skipif(sys.platform != "linux", reason="other systems forbid such names")
@pytest.mark.parametrize("kind", ["wav", "m4a-aac"])
def test_a_name_that_is_not_text(kind, files, tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9\n.raw")
    path.write_bytes(files[kind].read_bytes())
    assert decode(path).duration == pytest.approx(3, abs=0.06)


def test_playlists_and_urls_open_no_connection_and_no_other_file(files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    copy(files["aac"], tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/song.aac"
        assert refusal(Path(url)) == f"Cannot open {url}: it is a URL, and only local files are read."
        for target in (url, "song.aac", tmp_path / "song.aac"):
            playlists = {
                "a.m3u8": f"#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{target}\n#EXT-X-ENDLIST\n",
                "a.ffconcat": f"ffconcat version 1.0\nfile '{target}'\n",
                "a.pls": f"[playlist]\nFile1={target}\n",
            }
            for name, text in playlists.items():
                for path in (tmp_path / name, tmp_path / "disguised.mp3"):
                    path.write_text(text)
                    assert refusal(path).endswith("it is a playlist, not audio.")
        assert select.select([listener], [], [], 0)[0] == []


@pytest.mark.parametrize("kind", ["flac", "m4a-aac"])
def test_cancelling_leaves_no_thread_or_file_behind(kind, files, monkeypatch):
    monkeypatch.setattr(decoder, "BLOCK_FRAMES", 10000)
    monkeypatch.setattr(buffers, "SPILL_BYTES", 1000)
    threads, open_files = set(threading.enumerate()), open_descriptors()
    stop, fractions = threading.Event(), []
    with cancellable(stop), pytest.raises(Cancelled):
        decode(files[kind], progress=lambda fraction: (fractions.append(fraction), stop.set()))
    assert len(fractions) == 1
    wait_until(lambda: set(threading.enumerate()) <= threads)
    assert open_descriptors() <= open_files


def test_a_spilled_song_keeps_its_file_just_as_long_as_its_samples_are_used(files, monkeypatch):
    expected = decode(files["wav"]).samples[100:200]
    monkeypatch.setattr(buffers, "SPILL_BYTES", 1000)
    gc.collect()
    wait_until(lambda: all(thread.name != "msa-release" for thread in threading.enumerate()))
    before = open_descriptors()
    view = decode(files["wav"]).samples[100:200]
    wait_until(lambda: open_descriptors() == before + 1)  # the mono signal's file has gone
    assert np.array_equal(view, expected)
    del view
    wait_until(lambda: open_descriptors() == before)


def test_common_files_need_no_heavy_import(files):
    script = """
import pathlib, sys
from msa_gui.audio import decode, demo
from msa_gui.audio.playback import player
for name in sys.argv[1:]:
    decode.decode(pathlib.Path(name))
print(sorted({"av", "scipy", "sounddevice", "librosa", "numba"} & set(sys.modules)))
"""
    paths = [files[kind] for kind in ("wav", "flac", "ogg", "mp3", "mp3-cover")]
    assert subprocess.check_output([sys.executable, "-c", script, *paths], text=True).strip() == "[]"


def test_a_tag_in_an_old_code_page_does_no_harm(tmp_path):
    path = tmp_path / "tagged.m4a"
    with av.open(str(path), "w") as container:
        container.metadata["title"] = "Cafe society"
        stream = container.add_stream("aac", rate=44100, layout="mono")
        frame = av.AudioFrame.from_ndarray(np.zeros((1, 44100), "f"), format="fltp", layout="mono")
        frame.sample_rate = 44100
        container.mux(stream.encode(frame) + stream.encode(None))
    assert b"Cafe" in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(b"Cafe", b"Caf\xe9"))
    assert decode(path).duration == pytest.approx(1, abs=0.05)
