"""The warehouse names a district in English. The form and the Thai pages need its Thai name."""

import polars as pl

from prtr.reference import Reference


def thai_districts(reference: Reference) -> pl.DataFrame:
    """`district_th` by `region` and `district`. Two districts that are spelt alike in English get neither's name."""
    districts = reference.table("districts", ["district_code"]).select("region", "district", district_th="name_th")
    return districts.unique(["region", "district"], keep="none")
