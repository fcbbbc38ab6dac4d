"""Where each region lies on the map: its outline from a boundary file, or else its centre."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from prtr.errors import PrtrError
from prtr.lake import Lake
from prtr.reference import Reference
from prtr.reference.regions import Regions

Points = NDArray[np.float64]  # rows of longitude and latitude

_MAP_SIZE = 1000  # the longer side; a point is rounded to this grid, which thins a detailed file
_ADVICE = "Give a GeoJSON FeatureCollection of polygons in degrees of longitude and latitude (WGS 84)."


@dataclass(frozen=True)
class RegionMap:
    places: pl.DataFrame  # region, and its outline as an SVG path or its x and y
    width: int
    height: int
    without_outline: list[str]


def boundary_file(lake: Lake, named: str | None) -> Path | None:
    if named:
        return lake.root / named
    found = [
        path for folder in (lake.root, lake.reference, lake.inbox) for path in sorted(folder.glob("[!.]*.geojson"))
    ]
    if len(found) > 1:
        names = ", ".join(path.name for path in found)
        raise PrtrError(f"The lake has several boundary files ({names}). Choose one with --boundaries.")
    return found[0] if found else None


def region_map(reference: Reference, boundaries: Path | None) -> RegionMap:
    regions = reference.regions.table["region"]
    outlines = _outlines(boundaries, reference.regions) if boundaries else {}
    centres = reference.table("centroids", ["region"], {"latitude": pl.Float64, "longitude": pl.Float64}).filter(
        pl.col("region").is_in(regions.to_list()),
        ~pl.col("region").is_in(list(outlines)),
        pl.col("latitude").is_between(-90, 90) & pl.col("longitude").is_between(-180, 180),
    )
    middles: Points = centres.select("longitude", "latitude").to_numpy()
    everything = np.concatenate([middles, *(ring for rings in outlines.values() for ring in rings)])
    frame = _Frame(everything if len(everything) else np.zeros((1, 2)))
    x, y = frame.project(middles).T
    paths = ["".join(_path(frame.project(ring)) for ring in rings) for rings in outlines.values()]
    drawn = pl.DataFrame({"region": list(outlines), "outline": paths}, {"region": pl.String, "outline": pl.String})
    places = pl.concat([drawn, centres.select("region", x=x, y=y)], how="diagonal")
    width, height = frame.project(frame.south_east[None])[0].tolist()
    return RegionMap(places, width, height, [region for region in regions if boundaries and region not in outlines])


class _Frame:
    """An equirectangular projection that is true at the middle latitude."""

    def __init__(self, points: Points) -> None:
        (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
        self.south_east = np.array([east, south])
        self._origin = np.array([west, north])
        stretch = np.array([math.cos(math.radians((south + north) / 2)), -1])
        self._scale = stretch * _MAP_SIZE / (((self.south_east - self._origin) * stretch).max() or 1)

    def project(self, points: Points) -> NDArray[np.int64]:
        return np.asarray(np.rint((points - self._origin) * self._scale), dtype=np.int64)


def _path(ring: NDArray[np.int64]) -> str:
    steps = np.diff(ring, axis=0)
    steps = steps[steps.any(axis=1)]
    return f"M{ring[0, 0]} {ring[0, 1]}l{' '.join(map(str, steps.ravel()))}z" if len(steps) else ""


def _outlines(path: Path, regions: Regions) -> dict[str, list[Points]]:
    try:
        features = json.loads(path.read_text("utf-8-sig"))["features"]
        shapes = [_rings(feature["geometry"]) for feature in features]
        properties = [{"id": feature.get("id"), **(feature.get("properties") or {})} for feature in features]
    except OSError as error:
        raise PrtrError(f"The boundary file {path} cannot be read ({error.strerror}).") from error
    except (ValueError, LookupError, TypeError) as error:
        raise PrtrError(f"{path} is not a boundary file ({error}). {_ADVICE}") from error
    outlines: dict[str, list[Points]] = {}
    for region, rings in zip(_feature_regions(properties, regions), shapes, strict=True):
        if region and rings:
            outlines.setdefault(region, []).extend(rings)
    if not outlines:
        raise PrtrError(f"No polygon of {path} names a region. Give each a property with its region's code or name.")
    return outlines


def _rings(geometry: dict[str, Any] | None) -> list[Points]:
    if not geometry or geometry["type"] not in ("Polygon", "MultiPolygon"):
        return []
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    rings = [np.array(ring, dtype=np.float64)[:, :2] for polygon in polygons for ring in polygon]
    if not all((np.abs(ring) <= (180, 90)).all() and ring.shape[1] == 2 for ring in rings):
        raise ValueError("its coordinates are not degrees")
    return rings


def _feature_regions(properties: list[dict[str, Any]], regions: Regions) -> list[str | None]:
    """By the property that names the most regions. One that is a bare number may be a mere row number, so it counts
    only if every value is a region's."""
    best: list[str | None] = [None] * len(properties)
    for name in dict.fromkeys(name for each in properties for name in each):
        written = pl.Series(
            [None if each.get(name) is None else str(each[name]) for each in properties], dtype=pl.String
        )
        codes = regions.codes(written)
        if codes.has_nulls() and written.cast(pl.Float64, strict=False).count():
            continue
        if codes.drop_nulls().n_unique() > len(set(best) - {None}):
            best = codes.to_list()
    return best
