"""Where a song can jump unheard, and the edits and loops that are made of such jumps."""
