"""Safe writes, the user's folders, which file belongs to a song, and which files this app wrote."""
