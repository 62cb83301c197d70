"""What every kind of case can do, and how a file becomes one."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fbcore.errors import InputError
from workbench.case.fields import Section, choose_from, validated
from workbench.case.yaml_file import overridden, read_yaml
from workbench.progress import Progress, silent

if TYPE_CHECKING:
    from workbench.figures.style import Plot
    from workbench.result import Result

# The module of each kind defines its `CASE`. They are imported one at a time, and by name, so that
# a change to one solver does not make the results of the other look outdated.
KINDS = {
    "periodic_pipe": "workbench.periodic.case",
    "pipeline": "workbench.pipeline.case",
}


class Case(Section):
    kind: str

    @abstractmethod
    def run(self, progress: Progress = silent) -> "Result":
        """Compute the reference and every model."""

    @abstractmethod
    def plots(self, result: "Result") -> Iterator["Plot"]: ...

    @classmethod
    def variant(cls, data: Mapping[str, Any]) -> "type[Case]":
        """The schema for this file, where a kind has more than one."""
        return cls

    def solver_modules(self) -> list[str]:
        """Modules that a run uses, though no `from ... import` leads to them from this case's."""
        return []

    def resolved(self) -> dict[str, Any]:
        """With its defaults filled in and its paths absolute: itself a valid case file."""
        return self.model_dump(mode="json", exclude_none=True)

    def changed(self, overrides: Mapping[str, Any]) -> Self:
        """This case with dotted keys replaced, and validated anew."""
        data = self.model_dump(exclude_unset=True, exclude_none=True)
        return validated(type(self), overridden(data, overrides), "the case", Path())

    def files(self) -> list[Path]:
        """The files and folders that the case reads."""
        return list(_paths(self.model_dump()))


def _paths(value: object) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _paths(each)


def case_class(kind: str) -> type[Case]:
    schema: type[Case] = import_module(KINDS[kind]).CASE
    return schema


def parse_case(data: Mapping[str, Any], origin: str = "the case", folder: Path = Path()) -> Case:
    kind = data.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        problem = "is missing" if kind is None else f"'{kind}' is unknown"
        raise InputError(f"{origin}: kind: {problem}. {choose_from(kind, KINDS)}")
    return validated(case_class(kind).variant(data), data, origin, folder)


def load_case(path: Path, overrides: Mapping[str, Any] | None = None) -> Case:
    return parse_case(overridden(read_yaml(path), overrides or {}), str(path), path.parent)
