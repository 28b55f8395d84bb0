"""Hand-typed lists of sections or tracks: numbered, bulleted or bracketed, with the name or time first.

`lines` strips the decoration, `clock_times` or `plain_seconds` parses the items, `remarks` finds the lines
that are none, and `reader` checks the rest.
"""
