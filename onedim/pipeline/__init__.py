"""Transients along a pipe of finite length: water hammer and gas flow."""
