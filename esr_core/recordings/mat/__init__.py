"""MATLAB files of versions 4 to 7.3, and what EEGLAB and FieldTrip keep in them."""
