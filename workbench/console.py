"""What the commands print."""

from dataclasses import fields
from typing import TYPE_CHECKING

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    import pandas as pd

    from workbench.result import Result


def say(text: str) -> None:
    Console(markup=False, highlight=False, emoji=False, soft_wrap=True).print(text)


def complain(word: str, text: str) -> None:
    console = Console(stderr=True, soft_wrap=True)
    for line in text.splitlines():
        console.print(
            Text.assemble((f"{word}: ", "bold red" if word == "error" else "yellow"), line)
        )


def show_table(frame: "pd.DataFrame") -> None:
    table = Table(box=None, pad_edge=False)
    for name, kind in frame.dtypes.items():
        table.add_column(
            str(name), justify="right" if kind.kind in "if" else "left", overflow="fold"
        )
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(f"{v:.4g}" if isinstance(v, float) else str(v)) for v in row))
    Console().print(table)


def show_result(result: "Result") -> None:
    for note in result.notes:
        say(note)
    show_table(result.metrics)
    for warning in result.warnings:
        complain("warning", warning)


def model_descriptions() -> dict[str, dict[str, str]]:
    """For each model: its formula, range and source, then each of its parameters."""
    from onedim.friction.catalogue import MODELS

    described = {}
    for name, model in MODELS.items():
        described[name] = {
            "formula": model.formula,
            "valid for": model.validity,
            "source": model.source,
        }
        for field in fields(model):
            default = "" if field.default is None else f" (default {str(field.default).lower()})"
            described[name][field.name] = field.metadata["meaning"] + default
    return described


def show_models() -> None:
    console = Console()
    for name, lines in model_descriptions().items():
        table = Table.grid(padding=(0, 2))
        table.add_column(style="cyan", no_wrap=True, min_width=14)
        for key, text in lines.items():
            table.add_row(key, Text(text))
        console.print(Text(name, "bold"), Padding(table, (0, 0, 1, 2)))
