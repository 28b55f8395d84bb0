"""The affinity and Laplacian tabs."""
