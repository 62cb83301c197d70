"""Birkeland's thesis, computed again."""
