"""The reference: axisymmetric RANS flow in a periodic pipe, and exact laminar solutions."""
