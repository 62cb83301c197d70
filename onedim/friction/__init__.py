"""Friction models. `base` is their interface, and `catalogue` lists them."""
