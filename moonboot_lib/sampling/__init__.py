"""The sample, the designs by which subsamples are drawn, and the resampler with its cache."""
