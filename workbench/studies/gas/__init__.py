"""The studies of gas transmission and of line break."""
