"""From affinities to hierarchies of sections."""
