"""What a real pipe has besides wall friction: leaks, air, restrictions and creep."""
