"""CSV, a bounded piece at a time, with each row's line in the file."""

import csv
from collections.abc import Iterator
from typing import IO

import polars as pl

from prtr.errors import UnreadableError
from prtr.intake.model import LINE, OVERFLOW, Sheet

CHUNK_BYTES = 32 << 20


def read_delimited(stream: IO[bytes], file: str, name: str | None) -> Sheet:
    try:
        header = next(csv.reader([stream.readline(1 << 20).decode("utf-8-sig")]), [])
    except (UnicodeDecodeError, csv.Error) as error:
        raise UnreadableError("This is not UTF-8 text. Save it as CSV UTF-8.", 1) from error
    if not header:
        raise UnreadableError("The file has no header. Put the column names on its first line.", 1)
    return Sheet(file, name, header, 1, _batches(stream, len(header), first_line=2))


def _batches(stream: IO[bytes], width: int, first_line: int) -> Iterator[pl.DataFrame]:
    while chunk := stream.read(CHUNK_BYTES) + stream.readline():
        quotes = chunk.count(b'"')
        while quotes % 2 and len(chunk) < 2 * CHUNK_BYTES and (more := stream.readline()):
            chunk += more  # a quoted cell runs over the line end
            quotes += more.count(b'"')
        cells = _parse(chunk, width, first_line)
        line = pl.int_range(pl.len(), dtype=pl.UInt32) + first_line
        if quotes:
            breaks = pl.sum_horizontal(pl.all().str.count_matches("\n", literal=True))
            line += breaks.cum_sum().shift(fill_value=0)
        spare = pl.col(str(width), str(width + 1))
        yield cells.with_columns(line.alias(LINE), pl.any_horizontal(spare.str.strip_chars() != "").alias(OVERFLOW))
        first_line += chunk.count(b"\n")


def _parse(chunk: bytes, width: int, first_line: int) -> pl.DataFrame:
    try:
        return pl.read_csv(
            chunk,
            has_header=False,
            schema={str(position): pl.String for position in range(width + 2)},
            truncate_ragged_lines=True,
            missing_columns="insert",
            extra_columns="ignore",
        )
    except pl.exceptions.PolarsError as error:
        reason = f"The text cannot be read as UTF-8 CSV ({str(error).splitlines()[0][:120]}). Look for a stray quote."
        raise UnreadableError(reason, first_line) from error
