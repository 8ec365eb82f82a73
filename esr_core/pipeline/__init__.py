"""The inner steps of `denoise`."""
