"""The 1D world: friction laws and models, the rigid column, and pipeline solvers."""
