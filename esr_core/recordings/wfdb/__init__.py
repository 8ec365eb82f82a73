"""WFDB records, as PhysioNet has them: a text header, files of samples, and annotations."""
