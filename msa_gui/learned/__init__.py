"""The small networks and their weights. resources/training/ rebuilds them."""
