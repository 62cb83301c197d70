"""Helgaker's (2013) isothermal model and his four schemes for it, to compare with the box scheme.

They are written for reading rather than speed, and are not compiled.
"""
