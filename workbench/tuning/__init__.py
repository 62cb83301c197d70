"""Fit the parameters of a model or a case to its reference, and say how well they are known."""
