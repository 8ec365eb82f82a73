"""BrainVision: a text header, a text file of markers and a binary file of samples."""
