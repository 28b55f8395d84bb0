"""Onsets, tempo, beats and bars. `mel` is (frames, 128) and `cqt` is (frames, 84), both in dB."""
