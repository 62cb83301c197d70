"""The models without an unsteady term."""

from dataclasses import dataclass

from onedim.friction.base import FrictionModel
from onedim.friction.steady import ConstantFactor, SteadyLaw


@dataclass(frozen=True)
class QuasiSteady(FrictionModel):
    name = "quasi_steady"
    formula = "τ = τ_s(U) = f ρU|U|/8"
    validity = "Flow that changes little within the time turbulence takes to cross the pipe."
    source = "Darcy and Weisbach"


@dataclass(frozen=True)
class Frictionless(FrictionModel):
    name = "frictionless"
    formula = "τ = 0"
    validity = "The first passage of a wave, and checks against exact solutions."
    source = "Joukowsky (1898)"

    def steady_law(self, law: SteadyLaw) -> SteadyLaw:
        return ConstantFactor(0.0)
