"""Published figures of money, computed by the functions that cost every design."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.resources import files
from typing import Any

from impact_factors.casefile.published import PublishedFigure
from impact_factors.casefile.schema.keys import ECONOMICS
from impact_factors.economics import Economics
from synthesis.studies.validation.designs import Comparison
from synthesis.units.costing import accounts
from synthesis.units.costing.accounts import Duties
from synthesis.units.costing.capital import Pricing
from synthesis.units.costing.correlations import SETS


def published_money(case: str) -> Iterator[Comparison]:
    """Those that belong to the shipped case of this name."""
    data = tomllib.loads(files(__package__).joinpath("costs.toml").read_text("utf-8"))
    for row in data["greeff"]["row"]:
        if row["case"] == case:
            yield from _saved_power(data["greeff"], row)
    if data["grue_bendtsen"]["case"] == case:
        yield from _bare_modules(data["grue_bendtsen"])


def _compared(
    design: str, name: str, value: float, margin: float, ours: float | None
) -> Comparison:
    return Comparison(
        design, PublishedFigure("", name, "", value, value - margin, value + margin), ours
    )


def _saved_power(source: Mapping[str, Any], row: Mapping[str, Any]) -> Iterator[Comparison]:
    keys = {key.name: key.value for key in ECONOMICS.keys}
    prices = {name: keys[name].read(text) for name, text in source["economics"].items()}
    economics, design = replace(Economics(), **prices), f"{source['source']}, {row['name']}"
    production = row["production"] / 3.6
    saved = Duties(work=1e3 * row["saving"] * production)
    sold = accounts.utility_bill(economics, Duties(work=-saved.work))
    fuel = accounts.utility_bill(
        economics, Duties(burnt=saved.work / source["generator_efficiency"])
    )
    yearly = {
        "revenue": ("power sold, k$/y", -sold["power"]),
        "fuel": ("fuel saved, k$/y", fuel["fuel"]),
        "damage": ("CO2 damage avoided, k$/y", -sold["co2"]),
    }
    for key, (name, ours) in yearly.items():
        if key in row:
            value = row[key] / 1e3
            yield _compared(design, name, value, source["tolerance"][key] * value, ours / 1e3)
    for key, value in zip(("revenue", "fuel"), row.get("paybacks", ()), strict=False):
        name, earned = yearly[key]
        ours = accounts.payback(row["capital"], earned)
        yield _compared(design, f"payback by {name.partition(',')[0]}, y", value, 0.05, ours)
    per_kg = accounts.co2(economics, saved) / (production * accounts.seconds_a_year(economics))
    yield _compared(design, "CO2 avoided, g/kg", row["co2"], 0.5, 1e3 * per_kg)


def _bare_modules(source: Mapping[str, Any]) -> Iterator[Comparison]:
    for row in source["row"]:
        correlation = SETS["grue_bendtsen"].by_equipment[row["equipment"]]
        pricing = Pricing(correlation, correlation.material, on_installed=1.0, on_base=0.0)
        ours = pricing.capital(float(row["size"]), 1e5 * source["pressure"]) / 1e3
        name = f"{row['equipment']} by formula, k$"
        yield _compared(source["source"], name, row["cost"], 0.05, ours)
