"""The msa command."""
