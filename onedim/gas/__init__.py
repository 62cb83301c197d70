"""Real gases: equations of state, and the tables through which the solvers read them."""
