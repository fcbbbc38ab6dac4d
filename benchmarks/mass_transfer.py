"""Score the mass transfer models against published measurements, and write docs/methods/wastewater-models.md's tables.

Every prediction comes from a run of prtr, in which each measurement is a facility with one unit.
"""

import re
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import least_squares

import prtr
from prtr.physics import kinetic, two_film
from prtr.physics.constants import ZERO_CELSIUS_K
from prtr.physics.oxygen_surrogate import kla_ratio
from prtr.schemas.wastewater import STREAMS, UNITS

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "methods" / "wastewater-models.md"
AIR_WATER, MASS, KELVIN, MEASURED = map(pl.col, ("air_water_ratio", "molar_mass_g_mol", "temperature_k", "measured"))
HSIEH_OXYGEN_CM2_S = 2.11e-5  # table 1, at 20 C


def run(streams: pl.DataFrame, units: pl.DataFrame, fields: str, pathway: str) -> pl.DataFrame:
    """Run a lake whose tables have these stored columns, and select from its estimates."""
    with tempfile.TemporaryDirectory() as lake:
        inbox = Path(lake, "inbox")
        inbox.mkdir()
        for table, rows in ((STREAMS, streams), (UNITS, units)):
            headings = {
                column.stored: f"{column.name} ({column.units[0]})" if column.units else column.name
                for column in table.columns
                if column.stored in rows.columns
            }
            rows.select(**{heading: name for name, heading in headings.items()}).with_columns(
                source_id=pl.lit("train")
            ).write_csv(inbox / f"{table.name}.csv")
        if "molar_mass_g_mol" in streams.columns:
            masses = streams.group_by("substance").agg(MASS.first().alias("molar_mass (g/mol)"))
            masses.write_csv(inbox / "properties.csv")
        prtr.run(lake, prefect=False)
        assert prtr.query("FROM rejected_rows", lake=lake).is_empty()
        return prtr.query(f"SELECT facility_id, {fields} FROM estimates WHERE pathway = '{pathway}'", lake=lake)


def left_out(rows: pl.DataFrame, starts: dict[str, float], predicted: pl.Expr) -> pl.DataFrame:
    """Each compound's rows, with the parameters that fit the other compounds best on a log scale."""

    def fit(others: pl.DataFrame) -> dict[str, float]:
        def misses(values: np.ndarray) -> np.ndarray:
            trial = others.with_columns(**dict(zip(starts, values.tolist(), strict=True)))
            return trial.select((predicted / MEASURED).log()).to_series().to_numpy()

        return dict(zip(starts, least_squares(misses, list(starts.values())).x.tolist(), strict=True))

    compounds = rows.partition_by("substance", as_dict=True).items()
    return pl.concat(own.with_columns(**fit(rows.filter(pl.col("substance") != name))) for (name,), own in compounds)


def kinetic_left_out(rows: pl.DataFrame, log_k: pl.Expr, starts: dict[str, float]) -> pl.DataFrame:
    rows = rows.with_columns(kinetic_p=0.0, kinetic_r=0.0, model=pl.lit("kinetic"))
    exponents = map(pl.col, ("kinetic_p", "kinetic_q", "kinetic_r"))
    alpha = kinetic.alpha(pl.col("turbulence_per_s"), AIR_WATER, MASS, log_k.exp(), *exponents)
    fitted = left_out(rows, starts | {"kinetic_q": -0.75}, kinetic.overall_m_s(alpha, AIR_WATER, MASS, KELVIN))
    return fitted.with_columns(kinetic_k=log_k.exp())


def hsieh() -> dict[tuple[str, str], pl.DataFrame]:
    """A 16 L stirred tank, 36.8 cm deep, at 20 C in a wind of 2.1 m/s. Properties are the paper's unless it says so."""
    kelvin, depth_m, volume_m3 = ZERO_CELSIUS_K + 20, 0.368, 0.016
    rows = (
        pl.read_csv(HERE / "measurements" / "hsieh-1993.csv")
        .with_columns(
            pl.col("water_diffusivity_cm2_s") * two_film.OXYGEN_DIFFUSIVITY_CM2_S / HSIEH_OXYGEN_CM2_S,
            pl.col("air_diffusivity_cm2_s") / two_film.air_diffusivity_at(pl.lit(1.0), pl.lit(kelvin)),
            substance="cas",
            henry_constant_atm_m3_mol=AIR_WATER / two_film.air_water_ratio(pl.lit(1.0), pl.lit(kelvin)),
            henry_slope_k=0.0,
            measured=pl.col("kla_per_h") / 3600 * depth_m,
            unit_type=pl.lit("aerated_basin"),
            model=pl.lit("oxygen_surrogate"),
            **{"temperature_k": kelvin, "depth_m": depth_m, "volume_m3": volume_m3},
            **{"wind_speed_m_s": 2.1, "wind_height_m": 0.1},
            power_w=pl.col("power_w_m3") * volume_m3,
            turbulence_per_s=kinetic.velocity_gradient_per_s(pl.col("power_w_m3")),
        )
        .drop("kla_per_h")
    )
    to_oxygen = pl.col("water_diffusivity_cm2_s") / two_film.OXYGEN_DIFFUSIVITY_CM2_S
    ratio = pl.col("log_ratio").exp()
    surrogate = pl.col("oxygen_kla_per_h") / 3600 * depth_m * kla_ratio(to_oxygen, AIR_WATER, ratio)
    refitted = pl.concat(left_out(some, {"log_ratio": 4}, surrogate) for some in rows.partition_by("speed_rpm"))
    shipped = pl.read_csv(Path(prtr.__file__).parent / "reference" / "water_properties.csv")
    listed = pl.read_csv(Path(prtr.__file__).parent / "reference" / "substances.csv").join(shipped, on="substance")
    properties = [name for name in shipped.columns[1:-1] if name in rows.columns]
    as_shipped = rows.filter(pl.col("cas").is_in([*listed["cas"], *shipped["substance"]])).drop(properties)
    aerator = rows.with_columns(model=pl.lit("ap42"), aerators=1)
    impeller = {
        "impeller_diameter_m": 0.127,
        "impeller_speed_rpm": "speed_rpm",
        "agitated_area_m2": volume_m3 / depth_m,
    }
    return {
        ("oxygen_surrogate", "Measured oxygen; the paper's ratios, fitted to these same compounds"): rows,
        ("oxygen_surrogate", "Measured oxygen; ratios refitted with the compound left out"): refitted.with_columns(
            gas_liquid_ratio=ratio
        ),
        ("oxygen_surrogate", "Measured oxygen; ratio from power; shipped properties"): as_shipped.drop(
            "gas_liquid_ratio"
        ),
        ("oxygen_surrogate", "Power alone"): rows.drop("oxygen_kla_per_h", "gas_liquid_ratio"),
        ("kinetic", "K, p, q and r fitted with the compound left out"): kinetic_left_out(
            rows, pl.col("log_k"), {"log_k": -15, "kinetic_p": 0.5, "kinetic_r": -1}
        ),
        ("ap42", "Power and impeller as run; the whole surface agitated"): aerator.with_columns(**impeller),
        ("ap42", "Power as run; default impeller and agitated area"): aerator,
        ("wind_temperature", "As published, though it knows nothing of stirring"): rows.with_columns(
            model=pl.lit("wind_temperature")
        ),
    }


def tongsoy() -> dict[tuple[str, str], pl.DataFrame]:
    """A tank of 3.9 m by 0.4 m, 7.692 cm deep, in a wind tunnel. Henry constants are the thesis's."""
    henry = two_film.henry_at(pl.col("henry_constant_atm_m3_mol"), pl.col("henry_slope_k"), KELVIN)
    rows = (
        pl.read_csv(HERE / "measurements" / "tongsoy-2001.csv")
        .rename({"k_ol_m_s": "measured", "wind_10cm_m_s": "wind_speed_m_s"})
        .with_columns(temperature_k=pl.col("temperature_c") + ZERO_CELSIUS_K, unit_type=pl.lit("quiescent_basin"))
        .with_columns(air_water_ratio=two_film.air_water_ratio(henry, KELVIN), turbulence_per_s=1.0)
        .with_columns(area_m2=3.9 * 0.4, depth_m=0.07692, wind_height_m=0.1, model=pl.lit("wind_temperature"))
    )
    winds = {f"log_k_{wind}": wind for wind in sorted(set(rows["wind_speed_m_s"]))}
    log_k = pl.coalesce(pl.when(pl.col("wind_speed_m_s") == wind).then(name) for name, wind in winds.items())
    ap42 = rows.with_columns(model=pl.lit("ap42"))
    return {
        ("wind_temperature", "As published; it was fitted to toluene and methanol, which are not scored"): rows,
        ("wind_temperature", "The same, with shipped properties"): rows.drop("^henry_.*$"),
        ("kinetic", "q, and a K for each wind, fitted with the compound left out"): kinetic_left_out(
            rows, log_k, dict.fromkeys(winds, -15.0)
        ),
        ("ap42", "Quiescent basin"): ap42,
        ("ap42", "The same, without the runs in still air"): ap42.filter(pl.col("wind_speed_m_s") > 0),
    }


def scores(cases: dict[tuple[str, str], pl.DataFrame]) -> pl.DataFrame:
    labelled = (rows.with_columns(given=pl.lit(given)) for (_, given), rows in cases.items())
    rows = pl.concat(labelled, how="diagonal_relaxed").with_columns(
        facility_id=pl.int_range(pl.len()).cast(pl.String), year=2023, position=1, concentration=1e-3, flow=1e-3
    )
    predicted = run(rows, rows.drop("substance", "year"), "(inputs::JSON ->> 'k_ol_m_s')::DOUBLE AS predicted", "air")
    error = (pl.col("predicted") / MEASURED - 1) * 100
    return (
        rows.join(predicted, on="facility_id", maintain_order="left")
        .group_by("model", "given", maintain_order=True)
        .agg(points=pl.len(), mean=error.abs().mean(), median=error.abs().median(), bias=error.mean())
    )


def score_table(cases: dict[tuple[str, str], pl.DataFrame]) -> list[str]:
    return grid(
        ["Model", "Given", "Points", "Mean error, %", "Median, %", "Bias, %"],
        [
            [f"`{model}`", given, str(points), f"{mean:.1f}", f"{median:.1f}", f"{bias:+.1f}"]
            for model, given, points, mean, median, bias in scores(cases).rows()
        ],
    )


def water9_table() -> list[str]:
    """Examples 4.2.6(2) and (3) of the Thai PRTR manual (2015), from their stated inputs and prtr's defaults."""
    printed = pl.read_csv(HERE / "measurements" / "water9-runs.csv")
    basins = pl.DataFrame({"basin": ["aerated_basin", "activated_sludge"]})
    streams = printed.join(basins, how="cross", maintain_order="left_right").with_columns(
        facility_id=pl.int_range(pl.len()).cast(pl.String),
        year=2015,
        concentration=pl.col("concentration_mg_l") / 1000,
        flow=pl.col("flow_l_s") / 1000,
    )
    aerators = {"aerators": 4, "power_w": 200 * 745.7, "agitated_area_m2": 32}
    aerators |= {"impeller_diameter_m": 1, "impeller_speed_rpm": 200}
    clarifier = {"position": 3, "unit_type": "clarifier", "diameter_m": 10, "depth_m": 5}
    units = [
        {"facility_id": name, "temperature_k": ZERO_CELSIUS_K + 25} | unit
        for name, basin, example in streams.select("facility_id", "basin", "example").rows()
        for unit in (
            {"position": 1, "unit_type": "drop", "drop_height_m": 0.2},
            {"position": 2, "unit_type": basin, "area_m2": 128, "depth_m": 5} | aerators,
            *([clarifier] if example == "4.2.6(3)" else []),
        )
    ]
    fields = (
        "list_sum((inputs::JSON ->> '$.units[*].air_share')::DOUBLE[]) AS to_air, "
        "(inputs::JSON ->> 'effluent_share')::DOUBLE AS to_effluent"
    )
    rows = streams.join(run(streams, pl.DataFrame(units), fields, "water"), on="facility_id", maintain_order="left")

    def split(air: float, removed: float, effluent: float) -> str:
        return f"{air:.2f} / {removed:.3f} / {effluent:.4f}"

    return grid(
        ["Example", "Substance", "WATER9", "As `aerated_basin`", "As `activated_sludge`"],
        [
            [
                *key,
                split(*some.select("air", "removed", "effluent").row(0)),
                *(split(air, 1 - air - out, out) for air, out in some.select("to_air", "to_effluent").rows()),
            ]
            for key, some in rows.group_by("example", "substance", maintain_order=True)
        ],
    )


def grid(header: list[str], rows: list[list[str]]) -> list[str]:
    return ["| " + " | ".join(line) + " |" for line in (header, ["---"] * len(header), *rows)]


def page() -> str:
    """The page, with its three tables worked out anew."""
    tables = iter((score_table(hsieh()), score_table(tongsoy()), water9_table()))
    return re.sub(r"(?m)(^\|.*\n)+", lambda _: "\n".join(next(tables)) + "\n", PAGE.read_text("utf-8"))


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
