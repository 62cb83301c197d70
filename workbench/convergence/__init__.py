"""How much of a result is the mesh and the time step."""
