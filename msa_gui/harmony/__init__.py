"""Finding chords and keys in chroma. docs/chord-method.md describes the method."""
