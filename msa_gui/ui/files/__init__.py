"""Opening, saving, importing, exporting and recovering, with the questions that each asks."""
