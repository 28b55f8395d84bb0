"""How alike every two beats are."""
