"""Kim's numerical experiments on water hammer."""
