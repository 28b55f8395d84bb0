"""A folder of songs, without a window: their saved work, references, summaries, scores and exports."""
