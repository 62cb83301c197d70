"""The method of characteristics for a gas with its energy equation, after Kimambo (1997)."""
