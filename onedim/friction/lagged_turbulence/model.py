"""`lagged_turbulence`: its constants, and its start from steady flow."""

from dataclasses import dataclass

import numpy as np

from fbcore.arrays import Array
from onedim.friction.base import Friction, FrictionModel, Nodes, coefficient, make_wall
from onedim.friction.lagged_turbulence import layout as at
from onedim.friction.lagged_turbulence.equilibrium import OwnLaw, steady_states
from onedim.friction.lagged_turbulence.hook import hook
from onedim.friction.lagged_turbulence.layout import LANES
from onedim.friction.steady import Poiseuille, piece, tabulate
from onedim.friction.weighting import Zielke

# What `study=lagged_fit` finds, in the order of the settings in `layout`.
FITTED = {
    "sublayer": 5.396,
    "alpha": 0.574,
    "beta_star": 0.0839,
    "sigma_k": 0.2921,
    "sigma_omega": 0.4124,
    "onset": 7.5504,
    "wall_omega": 0.9446,
    "rough_origin": 0.4,
    "rough_onset": 5.0,
}


@dataclass(frozen=True)
class LaggedTurbulence(FrictionModel):
    name = "lagged_turbulence"
    formula = (
        "τ_u = τ_m − τ_m,s(U). τ_m is the wall shear of a radial profile of 18 rings, whose eddy "
        "viscosity follows k and ω on 13 faces; τ_m,s is the same in steady flow."
    )
    validity = (
        "Fitted to low-Reynolds k-ω on ramps from Re 7e3 to 3e7, and no better than that closure. "
        "Laminar below Re 2300."
    )
    source = "This project (docs/lagged-turbulence.md), on the k-ω model of Wilcox (1998)"

    sublayer: float | None = coefficient("y⁺ of the first turbulent face", 3.0, 9.0)
    alpha: float | None = coefficient("production of ω", 0.35, 0.65)
    beta_star: float | None = coefficient("dissipation of k", 0.06, 0.14)
    sigma_k: float | None = coefficient("turbulent diffusion of k", 0.2, 1.5)
    sigma_omega: float | None = coefficient("turbulent diffusion of ω", 0.2, 1.0)
    onset: float | None = coefficient("k/(νω) at which half of k/ω is eddy viscosity", 3.0, 12.0)
    wall_omega: float | None = coefficient("ω near the wall, over 6ν/(βy²)", 0.4, 2.0)
    rough_origin: float | None = coefficient("depth of a rough wall's origin", 0.0, 3.0)
    rough_onset: float | None = coefficient("grain height at which roughness acts", 0.1, 50.0)

    def published(self, reynolds: float, relative_roughness: float) -> dict[str, float]:
        return dict(FITTED)

    def start(self, nodes: Nodes) -> Friction:
        if isinstance(nodes.law, Poiseuille):
            # The case declares the flow laminar at any speed, so there is no turbulence to follow.
            return Zielke().start(nodes)
        chosen = ((getattr(self, name), fitted) for name, fitted in FITTED.items())
        constants = tuple(fitted if own is None else float(own) for own, fitted in chosen)
        return Friction(make_wall(nodes, hook, _steady_state(constants, nodes)))


def _steady_state(constants: tuple[float, ...], nodes: Nodes) -> Array:
    """The hook's array for `nodes` in steady flow. `layout` describes it."""
    distinct, which = np.unique(nodes.relative_roughness, return_inverse=True)
    tables = np.array([tabulate(OwnLaw(constants), float(value)) for value in distinct])
    nu = 2 * nodes.viscosity / (nodes.density * nodes.diameter)
    memory, shear = steady_states(constants, nodes.velocity, nu, nodes.relative_roughness)

    # The tables are good to about 1e-5. That much would show as a drift from the initial state.
    a, b = tables[which, [piece(reynolds) for reynolds in nodes.reynolds.tolist()]].T
    tabulated = (a + b * nodes.reynolds) * nodes.velocity * nu / 2
    block, lane = np.divmod(np.arange(shear.size), LANES)
    memory[block, at.TRIM, lane] = np.divide(
        shear, tabulated, np.ones_like(shear), where=shear != 0
    )
    memory[block, at.TABLE, lane] = which

    shared = np.zeros((at.FIRST_BLOCK, LANES))
    shared[0, : len(constants)] = constants
    shared[0, at.TABLES] = at.FIRST_BLOCK + len(memory) * at.MEMORY_ROWS
    return np.vstack([shared, *memory, tables.reshape(-1, LANES)])
