"""Spectra, the constant-Q transform, chroma, the cochlea and its modulations."""
