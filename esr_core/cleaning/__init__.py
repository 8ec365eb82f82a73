"""EEG arrays to EEG arrays, and measures of what changed. It knows no file."""
