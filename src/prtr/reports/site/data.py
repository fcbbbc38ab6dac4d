"""The site's data files: scripts that hand tables to `provide` in assets/data.js."""

import base64
import gzip
import json
from collections import defaultdict
from collections.abc import Iterator

import duckdb
import polars as pl
import polars.selectors as cs

from prtr.reports.site.geography import RegionMap
from prtr.reports.site.options import ReportOptions
from prtr.schemas.common import PATHWAY_KINDS
from prtr.warehouse.scripts import scripts

_DIGITS = 9  # beyond these, a sum depends on the order of its terms
_LARGEST_PLAIN = 100_000  # characters


def data_files(db: duckdb.DuckDBPyConnection, options: ReportOptions, drawn: RegionMap) -> Iterator[tuple[str, str]]:
    """Each file's name and text. A script of sql/site/data is a table, whose column `file` says where a row goes."""
    db.execute("SET VARIABLE pathways = ?", [list(PATHWAY_KINDS)])
    db.execute(scripts("site")["prepare"])
    files: dict[str, dict[str, pl.DataFrame]] = defaultdict(dict)
    files["register"] = _fixed_tables(db, options, drawn)
    for table, query in scripts("site/data").items():
        rows = pl.DataFrame(db.sql(query).pl()).with_columns(cs.float().round_sig_figs(_DIGITS))
        for (file,), part in rows.partition_by("file", as_dict=True, include_key=False).items():
            files[str(file)][table] = part
    files.setdefault("facilities", {})
    for file, tables in files.items():
        yield f"{file}.js", f"provide({_packed(as_json(tables))});\n"


def as_json(tables: dict[str, pl.DataFrame]) -> str:
    """Each table as a list for each column, with no `<`, so that it is safe inside a page too."""
    columns = {name: rows.to_dict(as_series=False) for name, rows in tables.items()}
    return json.dumps(columns, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _packed(text: str) -> str:
    """A plain file server compresses nothing, so a large file is a string of gzip in base 64."""
    if len(text) <= _LARGEST_PLAIN:
        return text
    return f'"{base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()}"'


def _fixed_tables(db: duckdb.DuckDBPyConnection, options: ReportOptions, drawn: RegionMap) -> dict[str, pl.DataFrame]:
    site = options.model_dump(exclude={"boundaries", "thai_names"})
    site |= {"map_width": drawn.width, "map_height": drawn.height}
    return {
        "site": pl.DataFrame([site]).hstack(pl.DataFrame(db.sql("FROM public_settings").pl())),
        "pathways": pl.DataFrame({"pathway": list(PATHWAY_KINDS), "kind": list(PATHWAY_KINDS.values())}),
        "thai_names": pl.DataFrame({"name": list(options.thai_names), "name_th": list(options.thai_names.values())}),
        "places": drawn.places,
    }
