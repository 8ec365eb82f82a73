"""The adaptive Epanechnikov method. docs/adaptive.md explains it and what each step buys."""
