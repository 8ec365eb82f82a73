"""Argument checks, threads and processes."""
