"""Lists as people type them: numbered, bulleted or bracketed, with the name or the time first.

The steps: `tidy_lines`, then `find_clocks` or `find_seconds`, then `read_list`.
"""
