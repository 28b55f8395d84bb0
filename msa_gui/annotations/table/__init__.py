"""The one reader of lab, Audacity, every kind of CSV and typed lists, which people mix freely.

Its steps: `tidy_lists`, `find_layout` (with `name_columns`), `split_rows`, then `read_sections` or
`read_beats`.
"""
