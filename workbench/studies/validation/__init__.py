"""The reference against exact solutions and outside data."""
