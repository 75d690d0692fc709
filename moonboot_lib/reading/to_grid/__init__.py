"""First stage: bytes become a grid of cells."""
