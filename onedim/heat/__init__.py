"""Heat exchange between a gas and the wall, soil or water round it."""
