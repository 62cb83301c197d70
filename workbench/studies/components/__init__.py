"""The signatures of components, and what ignoring one does to a fit."""
