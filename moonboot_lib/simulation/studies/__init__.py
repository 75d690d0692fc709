"""Coverage studies: what to simulate, which methods to compare, and the paper's presets."""
