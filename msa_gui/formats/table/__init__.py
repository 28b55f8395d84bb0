"""The one reader of lab, Audacity and every kind of CSV, whose layouts people mix freely.

The steps: `tidy_dashes`, `find_layout` (with `name_columns`), `split_rows`, then `read_sections` (with
`split_tracks`) or `read_beats`.
"""
