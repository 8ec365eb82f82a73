"""EDF and BDF, with and without their + extensions."""
