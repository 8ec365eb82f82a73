"""From a recording and settings to a denoised file, and the measures that tell what it did."""
