"""The one reader of lab, Audacity and every kind of CSV, whose layouts people mix freely.

`layout` finds the delimiter and `header`, `rows` splits the text, and `sections` or `beats` reads it.
"""
