"""Transforms, frames, gaps and noise estimates."""
