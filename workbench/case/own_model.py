"""A user's plain Python class, loaded from its file and made a friction model like ours."""

import math
import runpy
import traceback
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, make_dataclass
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fbcore.arrays import Array
from fbcore.errors import InputError
from onedim.friction import base
from onedim.friction.base import Friction, FrictionModel, Nodes
from onedim.friction.callback import called_back
from workbench.case.fields import choose_from

_RESERVED = {"name", "label", "file", "integration", *dir(FrictionModel)}


class Flow(NamedTuple):
    """What a user's model is told: arrays with one value for each node, which it may keep."""

    density: Array
    viscosity: Array
    diameter: Array
    roughness: Array
    old_velocity: Array  # at the start of the step
    velocity: Array  # at its end: a guess in `unsteady_shear`, and final in `commit`


_ROWS = np.array(
    [base.DENSITY, base.VISCOSITY, base.DIAMETER, base.ROUGHNESS, base.OLD_VELOCITY, base.VELOCITY]
)


def _call(path: Path, function: Callable[..., Any], *arguments: Any) -> Any:
    """Turn a mistake in the user's code into a message with its line."""
    try:
        return function(*arguments)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise InputError(f"{path}{''.join(lines[-1:])}: {type(error).__name__}: {error}") from error


@dataclass(frozen=True)
class _Stepper:
    instance: Any
    path: Path

    def prepare(self, step: float, rows: Array) -> tuple[ArrayLike, ArrayLike]:
        answer = _call(self.path, self.instance.unsteady_shear, step, Flow(*rows[_ROWS]))
        shapes = ((), rows.shape[1:])
        is_pair = isinstance(answer, tuple) and len(answer) == 2
        if not is_pair or any(part is None or np.shape(part) not in shapes for part in answer):
            raise InputError(
                f"{self.path}: unsteady_shear must return (offset, slope), each a number or one "
                "for every node. The shear is offset + slope * the new velocity."
            )
        return answer[0], answer[1]

    def commit(self, step: float, rows: Array) -> None:
        if hasattr(self.instance, "commit"):
            _call(self.path, self.instance.commit, step, Flow(*rows[_ROWS]))


@dataclass(frozen=True)
class _OwnModel(FrictionModel):
    definition: ClassVar[type]
    path: ClassVar[Path]

    def start(self, nodes: Nodes) -> Friction:
        fluid_and_pipe = nodes.density, nodes.viscosity, nodes.diameter, nodes.roughness
        instance = _call(self.path, self.definition)
        vars(instance).update(asdict(self))
        if hasattr(instance, "start"):
            flow = Flow(*np.array([*fluid_and_pipe, nodes.velocity, nodes.velocity]))
            _call(self.path, instance.start, flow)
        return called_back(nodes, _Stepper(instance, self.path))


def own_model(path: Path, name: str) -> type[FrictionModel]:
    """The class `name` in the file `path`. Its attributes that are numbers are its coefficients."""
    if not path.is_file():
        raise InputError(f"{path}: no such file. Paths are relative to the case file.")
    return _load(path, name, path.read_bytes())


@cache
def _load(path: Path, name: str, contents: bytes) -> type[FrictionModel]:
    """`contents` makes a notebook see an edit."""
    found = _call(path, runpy.run_path, str(path))
    classes = {key: value for key, value in found.items() if hasattr(value, "unsteady_shear")}
    if name not in classes:
        remedy = choose_from(name, classes) if classes else "Add one."
        raise InputError(f"{path}: has no class {name} with a method unsteady_shear. {remedy}")
    definition = classes[name]
    defaults = {key: getattr(definition, key) for key in dir(definition) if key[0] != "_"}
    defaults = {key: value for key, value in defaults.items() if type(value) in (int, float)}
    bounds = getattr(definition, "bounds", {})
    for key in _RESERVED & set(defaults):
        raise InputError(f"{path}: a coefficient cannot be called {key}. Rename it.")
    for key in set(bounds) - set(defaults):
        raise InputError(f"{path}: bounds has '{key}'. {choose_from(key, defaults)}")
    fields = []
    for key, value in defaults.items():
        try:
            low, high = map(float, bounds.get(key, (0 if value >= 0 else -math.inf, math.inf)))
        except (TypeError, ValueError, AttributeError):
            raise InputError(f'{path}: write bounds = {{"{key}": (LOW, HIGH)}}.') from None
        about = {"meaning": key, "bounds": (low, high)}
        fields.append((key, float, field(default=float(value), metadata=about)))
    namespace = {"name": name, "definition": definition, "path": path}
    return make_dataclass(name, fields, bases=(_OwnModel,), namespace=namespace, frozen=True)
