"""Lyon's model of the cochlea, and the temporal modulations of its output."""
