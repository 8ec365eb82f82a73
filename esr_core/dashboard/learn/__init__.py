"""The Learn page: short lessons, and the paper's figures."""
