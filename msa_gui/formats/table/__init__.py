"""The one reader of lab, Audacity, every kind of CSV and lists typed by hand, which people mix freely.

Text with no `header` is first tried as a list: `typed` takes off its bullets and `numbering`, and
`clock_times` finds each line's time where the other lines have theirs. Anything else is a table: `layout`
finds its delimiter and `rows`, and `columns` their roles. Either way the result is a list of `items`, and
`remarks` accounts for every line that is none. `timing` decides whether their times are starts, lengths or
ends. `sections` runs these steps, and makes an annotation of each of the `label_tracks`.
"""
