"""The Explore page: one signal, one rule, and everything that follows from them."""
