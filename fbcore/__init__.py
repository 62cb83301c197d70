"""What the reference and the 1D solvers both stand on: compilation, signals and errors."""
