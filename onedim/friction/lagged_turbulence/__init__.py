"""A friction model that carries a coarse profile of the velocity and of the turbulence."""
