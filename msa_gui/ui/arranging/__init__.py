"""Rearranging a song: the strip with its lane, and the seams on the timeline and the matrices."""
