"""The report: which conclusions hold under every closure."""

import pandas as pd

from workbench.figures.style import Plot
from workbench.report.blocks import Bullets, Claim, Claims, Section, Table
from workbench.report.page import span
from workbench.studies.closures.runs import EARLY, Runs
from workbench.studies.closures.spread import distances, spread_plot
from workbench.study.results import Results

Tables = dict[str, pd.DataFrame]
TITLES = {"smooth": "Smooth walls", "rough": "Rough walls"}


def report(results: Results) -> list[Section]:
    tasks = results.study.file.tasks
    found = {name: results.tables(name) for name in tasks}
    claims = [*_smooth_claims(found["smooth"]), *_rough_claims(found["rough"])]
    sections = [
        Section("Findings", [Bullets(_findings(found, claims))]),
        Section("Which conclusions hold under every closure", [Claims(claims)]),
    ]
    for name, tables in found.items():
        runs = Results(results.study, tasks[name].settings).settings_as(Runs)
        sections.append(Section(TITLES.get(name, name), _blocks(name, runs, tables)))
    return sections


def _findings(found: dict[str, Tables], claims: list[Claim]) -> list[str]:
    apart = distances(found["smooth"]["curves"])
    scores = found["smooth"]["scores"].query("model != 'quasi_steady'")
    closures = "; ".join(f"{name} {span(values.dropna())}" for name, values in apart.items())
    by_model = scores.groupby("model", sort=False).shear_error
    models = "; ".join(f"{name} {span(values)}" for name, values in by_model)
    findings = [
        f"{sum(bool(claim.holds) for claim in claims)} of the {len(claims)} conclusions below hold "
        "under every closure that did not fail.",
        "On a smooth wall, the other closures have this shear_error when scored as models of "
        f"{scores.closure.iloc[0]}: {closures}. Differences between 1D models that are smaller "
        "than this depend on the closure.",
        f"Over all closures, the 1D models score: {models}. Quasi-steady friction scores 1.",
    ]
    for tables in found.values():
        for row in tables.get("failures", pd.DataFrame()).itertuples():
            findings.append(f"Left out of {row.ramp}: {row.reason}")
    return findings


def _claim(statement: str, rows: pd.DataFrame, column: str, low: float, high: float) -> Claim:
    """It holds if `column` is between `low` and `high` in every row."""
    if rows[column].isna().all():
        return Claim(statement, "no run shows it", None)
    failing = rows[~rows[column].between(low, high)]
    ours = f"{column} {span(rows[column].dropna())}"
    if len(failing):
        ours += f". It fails in {len(failing)} of {len(rows)}"
    if 0 < failing.closure.nunique() < rows.closure.nunique():
        ours += f", under {', '.join(failing.closure.unique())}"
    return Claim(statement, ours, failing.empty)


def _smooth_claims(tables: Tables) -> list[Claim]:
    scores, features, inf = tables["scores"], tables["features"], float("inf")

    def of(*models: str) -> pd.DataFrame:
        return scores[scores.model.isin(models)]

    def relative(column: str) -> pd.DataFrame:
        first = features.groupby("ramp")[column].transform("first")
        return features.assign(ratio=features[column] / first)

    return [
        _claim(
            f"At first, until {EARLY:g} R/u_τ, Vardy–Brown is better than no unsteady term.",
            of("vardy_brown"),
            "early_shear_error",
            0,
            1,
        ),
        _claim(
            "Over a whole ramp, Daily and Vardy–Brown are worse than no unsteady term.",
            of("daily", "vardy_brown"),
            "shear_error",
            1,
            inf,
        ),
        _claim(
            "lagged_turbulence is better than no unsteady term.",
            of("lagged_turbulence"),
            "shear_error",
            0,
            1,
        ),
        _claim(
            "Every model has the bulk velocity within 2% of its peak.",
            scores,
            "peak_velocity_error",
            0,
            0.02,
        ),
        _claim(
            "In every ramp τ_u turns against the acceleration, which Daily and Vardy–Brown cannot.",
            features,
            "undershoot_s",
            0,
            inf,
        ),
        _claim(
            "In a ramp-down τ_u stays below 1% of the peak shear.",
            features[features.sign < 0],
            "peak_unsteady_share",
            0,
            0.01,
        ),
        _claim(
            "The time of that turn is within 20% of the first closure's.",
            relative("undershoot_s"),
            "ratio",
            0.8,
            1.2,
        ),
    ]


def _rough_claims(tables: Tables) -> list[Claim]:
    scores = tables["scores"].set_index(["ramp", "closure"])
    rough, smooth = (scores[scores.model == f"vardy_brown_{wall}"] for wall in ("rough", "smooth"))
    both = rough.assign(ratio=rough.shear_error / smooth.shear_error).reset_index()
    claims = []
    for wall, rows in both.groupby(both.ramp.str.partition(",")[0], sort=False):
        claims += [
            _claim(
                f"At {wall}, Vardy and Brown's rough function is within 20% at first.",
                rows,
                "early_shear_error",
                0,
                0.2,
            ),
            _claim(
                f"At {wall}, it is nearer than their smooth one over a whole ramp.",
                rows,
                "ratio",
                0,
                1,
            ),
        ]
    return claims


def _blocks(name: str, runs: Runs, tables: Tables) -> list[Plot | Table]:
    def wide(column: str) -> pd.DataFrame:
        scores = tables["scores"].query("model != 'quasi_steady'")
        return scores.pivot_table(column, ["ramp", "model"], "closure", sort=False).reset_index()

    return [
        spread_plot(name, runs, tables, models=True),
        spread_plot(name, runs, tables, models=False),
        Table(
            f"{name}-shear-error",
            "shear_error against each closure. Quasi-steady friction scores 1.",
            wide("shear_error"),
        ),
        Table(f"{name}-early-error", f"The same until {EARLY:g} R/u_τ.", wide("early_shear_error")),
        Table(
            f"{name}-distance",
            f"The shear_error of each closure's τ_u against that of {runs.closures[0]}.",
            distances(tables["curves"]).reset_index(),
        ),
    ]
