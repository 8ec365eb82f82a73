"""Bayesian wavelet shrinkage with the Epanechnikov rule."""

__version__ = "1.0.0"
