"""Audio features. Time is axis 0, and `mono` is (samples,) float32 at 22,050 Hz."""
