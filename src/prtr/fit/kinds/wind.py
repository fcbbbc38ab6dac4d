"""The coefficients of `wind_temperature`, from K_OL measured in several winds and at several temperatures."""

import polars as pl

from prtr.fit.kinds.volatilisation import AIR_WATER, HAS_PROPERTIES, MOLAR_MASS, TEMPERATURE, with_properties
from prtr.fit.model import Kind, Parameter, Problem
from prtr.physics import two_film
from prtr.physics.wind_temperature import METHANOL_G_MOL, PUBLISHED, TOLUENE_G_MOL, WIND_HEIGHT_M, film_m_s
from prtr.schemas import lab_water as lab
from prtr.schemas.wastewater import UNITS

_COLUMNS = {column.stored: column for column in UNITS.columns if column.stored in PUBLISHED}
_WIND = two_film.wind_at_m_s(pl.col("wind_speed_m_s"), pl.col("wind_height_m"), WIND_HEIGHT_M)
_IS_HIGH = _WIND.round(9) > PUBLISHED["wind_break_m_s"]
_CONTROLLING_SHARE = 0.4  # of the resistance: a film with less than this in every row cannot be told from the other
_LEAST_RANGE_K = 5
_HIGH_LINE = ("kl_high_slope", "kl_high_intercept_m_s")


def _films(value: dict[str, pl.Expr]) -> tuple[pl.Expr, pl.Expr]:
    def film(line: str, theta: str, reference_g_mol: float) -> pl.Expr:
        slope, intercept = value[f"{line}_slope"], value[f"{line}_intercept_m_s"]
        return film_m_s(
            _WIND,
            TEMPERATURE,
            MOLAR_MASS,
            slope=slope,
            intercept_m_s=intercept,
            theta=value[theta],
            reference_g_mol=reference_g_mol,
        )

    low, high = (film(line, "kl_theta", TOLUENE_G_MOL) for line in ("kl", "kl_high"))
    return pl.when(_IS_HIGH).then(high).otherwise(low), film("kg", "kg_theta", METHANOL_G_MOL)


def _pose(rows: pl.DataFrame) -> list[Problem]:
    """Fit what the measurements can show. The liquid film is tried as one line, and as Tongsoy's two."""
    published = {name: pl.lit(value) for name, value in PUBLISHED.items()}
    liquid, gas = _films(published)
    liquid_share = two_film.overall_m_s(liquid, gas, AIR_WATER) / liquid
    rows = rows.with_columns(wind=_WIND, is_high=_IS_HIGH)
    telling = {
        "kl": rows.filter(liquid_share >= _CONTROLLING_SHARE),
        "kg": rows.filter(liquid_share <= 1 - _CONTROLLING_SHARE),
    }
    free: list[str] = []
    held: dict[str, pl.Expr] = {}
    for film, own in telling.items():
        if own.is_empty():
            continue
        free.append(f"{film}_intercept_m_s")
        if own["wind"].n_unique() > 1:
            free.append(f"{film}_slope")
        else:
            held[f"{film}_slope"] = pl.lit(0.0)
        if own.select(TEMPERATURE.max() - TEMPERATURE.min()).item() >= _LEAST_RANGE_K - 1e-9:
            free.append(f"{film}_theta")
    if telling["kl"].is_empty():
        return [_problem("wind_temperature", free, held)]
    one_line = {name: held.get(low := name.replace("_high", ""), pl.col(low)) for name in _HIGH_LINE}
    problems = [_problem("wind_temperature", free, held | one_line)]
    if all(telling["kl"].filter(is_high=side)["wind"].n_unique() > 1 for side in (False, True)):
        problems.append(_problem("wind_temperature_two_lines", [*free, *_HIGH_LINE], held))
    return problems


def _problem(model: str, free: list[str], held: dict[str, pl.Expr]) -> Problem:
    """A run takes a site's first line for every wind, so a second that only repeats it is not reported."""
    unreported = (*_HIGH_LINE, "wind_break_m_s") if _HIGH_LINE[0] in held else ()
    value = {name: pl.col(name) if name in free else held.get(name, pl.lit(PUBLISHED[name])) for name in PUBLISHED}
    kept = [_COLUMNS[name].name for name in PUBLISHED if name not in (*free, *held, "wind_break_m_s")]
    notes = [f"The measurements cannot show {', '.join(kept)}, so Tongsoy's values stand."] if kept else []
    notes += [
        f"With one wind {name} is 0, and the result holds in that wind only." for name in held if "high" not in name
    ]
    return Problem(
        model,
        tuple(
            Parameter(column, [PUBLISHED[name]], signed=name.endswith(("slope", "high_intercept_m_s")))
            for name, column in _COLUMNS.items()
            if name in free
        ),
        two_film.overall_m_s(*_films(value), AIR_WATER),
        pl.col("k_ol_m_s"),
        "K_OL (m/s)",
        relative=True,
        derived=tuple((column, value[name]) for name, column in _COLUMNS.items() if name not in (*free, *unreported)),
        left_out_by="substance",
        notes=tuple(notes),
    )


KINDS = {
    "wind-temperature": Kind(
        lab.WIND_TEMPERATURE,
        lab.UNIT,
        _pose,
        UNITS,
        lab.UNIT,
        with_properties,
        tuple(_COLUMNS.values()),
        rules=HAS_PROPERTIES,
        model="wind_temperature",
    )
}
