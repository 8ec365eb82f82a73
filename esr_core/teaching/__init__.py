"""The statistics behind the Explore and Learn pages. It knows nothing of drawing."""
