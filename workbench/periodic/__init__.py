"""The periodic pipe: a reference for fully developed flow, and the models beside it."""
