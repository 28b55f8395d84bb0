"""TiLiA imports a hierarchy as CSV, and saves and exports its timelines as JSON."""
