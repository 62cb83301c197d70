import numpy as np


class Relaxing:
    """Daily's shear, which the wall reaches only after a delay: T dτ/dt + τ = k (ρD/4) dU/dt."""

    k = 0.02
    delay = 1e-4  # T, in units of D²/ν

    def start(self, flow):
        self.shear = np.zeros_like(flow.velocity)

    def unsteady_shear(self, step, flow):
        delay = self.delay * flow.diameter**2 * flow.density / flow.viscosity
        kept = np.exp(-step / (delay + 1e-30))
        slope = (1 - kept) * self.k * flow.density * flow.diameter / (4 * step)
        return kept * self.shear - slope * flow.old_velocity, slope

    def commit(self, step, flow):
        offset, slope = self.unsteady_shear(step, flow)
        self.shear = offset + slope * flow.velocity
