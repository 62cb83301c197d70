"""Soave's form of the Redlich–Kwong equation (Soave 1972)."""

from onedim.gas.eos.cubic import Cubic

EQUATION = Cubic(0.42748, 0.08664, slope=(0.480, 1.574, -0.176), deltas=(1.0, 0.0)).equation()
