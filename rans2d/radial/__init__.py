"""The radial engine: the RANS equations without the axial direction, compiled."""
