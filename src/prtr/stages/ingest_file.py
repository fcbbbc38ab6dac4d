"""One inbox file to parquet, a batch at a time."""

import itertools
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import polars as pl

from prtr.intake.files import read_file
from prtr.intake.model import Batch, Context, Sheet, View
from prtr.lake import Lake
from prtr.lake.manifest import Entry, Piece, Remark
from prtr.methods.log_digest import digest
from prtr.reference import Reference
from prtr.schemas.measurements import MONITORING
from prtr.schemas.validation import filled_columns
from prtr.settings import load_settings


class FileIngester:
    def __init__(self, lake: Lake) -> None:
        self._lake = lake
        settings = load_settings(lake.settings_file)
        self._context = Context(settings, Reference(settings, lake.reference))

    def ingest(self, planned: Entry) -> Entry:
        entry = planned.model_copy(deep=True)
        names = (f"{entry.key}-{number}.parquet" for number in itertools.count())

        def store(sheet: Sheet, views: list[View], batches: Iterator[Batch]) -> list[Piece]:
            pieces: dict[str, Piece] = {}
            with ThreadPoolExecutor(1) as writer:  # one batch is stored while the next is read
                stored: Future[None] | None = None
                for batch in batches:
                    piece = pieces.setdefault(batch.table.name, Piece(sheet=sheet.name, table=batch.table.name))
                    if stored:
                        stored.result()
                    stored = writer.submit(self._store, batch, piece, names)
                if stored:
                    stored.result()
            return list(pieces.values())

        # A sheet that fails part of the way through gives no rows at all.
        for reading in read_file(self._lake.inbox / entry.file, entry.file, self._context, store):
            sheet = reading.place.name
            entry.pieces += reading.result or []
            entry.notes += [
                Remark(code=note.code, message=note.message, sheet=sheet, line=note.line) for note in reading.notes
            ]
            if error := reading.error:
                entry.errors.append(Remark(code="unreadable", message=str(error), sheet=sheet, line=error.line))
        return entry

    def _store(self, batch: Batch, piece: Piece, names: Iterator[str]) -> None:
        table, rows = batch.table, batch.accepted
        piece.rows_read += rows.height + batch.rejected.height
        if batch.rejected.height:
            rejected = batch.rejected.with_columns(table_name=pl.lit(table.name))
            piece.rejected.append(self._write(rejected, f"rejected/{next(names)}"))
        if rows.is_empty():
            return
        spans_years = "year" in rows.columns and rows["year"].ne_missing(rows["year"][0]).any()
        for part in rows.partition_by("year") if spans_years else [rows]:
            name = next(names)
            folder = f"{table.name}/year={part['year'][0]}" if "year" in part.columns else table.name
            filled = part.select(filled_columns(part))
            piece.parts.append(self._write(filled, f"tables/{folder}/{name}"))
            if table is MONITORING:
                sums = digest(part, self._context.reference.substances, self._context.settings)
                piece.digests[piece.parts[-1]] = self._write(sums, f"digests/{name}")

    def _write(self, rows: pl.DataFrame, path: str) -> str:
        # No manifest names the file until it is whole, so it needs no atomic write.
        (self._lake.store / path).parent.mkdir(parents=True, exist_ok=True)
        with (self._lake.store / path).open("wb") as file:
            rows.write_parquet(file, compression="lz4", statistics=False)
        return path
