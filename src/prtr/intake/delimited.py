"""CSV, a bounded piece at a time, with each row's line in the file."""

import codecs
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

import numpy as np
import polars as pl

from prtr.errors import UnreadableError
from prtr.intake import limits
from prtr.intake.decoding import DAMAGED, Opener, Text
from prtr.intake.model import FLAW, LINE, Grid, Note, Place, Row
from prtr.intake.options import Options
from prtr.intake.ragged import first_records, split_lines

CHUNK_BYTES = 16 << 20
_TOP_BYTES = 256 << 10
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_MISREAD_STARTS = (b"x^", b"x\x01", codecs.BOM_UTF8)  # polars takes the first two for compressed data
_CACHED_BYTES = 256 << 10
_QUOTED = re.compile(r'"[^"\n]*"')
_DAMAGE = "The row has bytes that are not text in the file's encoding. Retype it, or save the file as CSV UTF-8."


def read_delimited(opener: Opener, place: Place, options: Options) -> Grid:
    notes: list[Note] = []
    text = Text(opener, options.text_option(place.path, "encoding"), notes)
    start = list(itertools.islice(text.pieces(min(_TOP_BYTES, CHUNK_BYTES)), 3))
    whole = b"".join(start) if len(start) < 3 else None  # a small file is read only once
    lines = b"".join(start).split(b"\n", 4 * limits.HEADER_ROWS)[: 4 * limits.HEADER_ROWS]
    top = [line.decode() for line in lines]
    if top[0].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise UnreadableError("This is a web page or XML, whatever its name says. Open it and save it as xlsx.")
    if hint := re.fullmatch(r'"?sep=([\t,;|])"?\s*', top[0], re.IGNORECASE):
        top[0] = ""
    delimiter = options.text_option(place.path, "delimiter") or (hint[1] if hint else _delimiter(top))
    records = (Row(line, cells, last) for line, cells, last in first_records(top, delimiter))

    def below(width: int, after_line: int) -> Iterator[pl.DataFrame]:
        first_line = 1
        for chunk in [whole] if whole is not None else _closed(text.pieces(CHUNK_BYTES)):
            if first_line <= after_line:
                *skipped, rest = chunk.split(b"\n", after_line - first_line + 1)
                first_line += len(skipped)
                chunk = rest if first_line > after_line else b""
            if chunk:
                breaks = _count(chunk, "\n")
                yield _cells(chunk, breaks, delimiter, width, first_line, notes)
                first_line += breaks

    @cache
    def may_hold_commas() -> bool:
        sign = b'"' if delimiter == "," else b","
        return any(sign in piece for piece in ([whole] if whole is not None else text.pieces(CHUNK_BYTES)))

    form = f"text in {text.encoding or 'utf-8'}, separated by {_DELIMITERS.get(delimiter, repr(delimiter))}"
    rows = list(itertools.islice(records, limits.HEADER_ROWS))
    return Grid(place, form, rows, below, notes, delimiter=delimiter, may_hold_commas=may_hold_commas)


def _count(chunk: bytes, character: str) -> int:
    """Several times faster than `bytes.count`, and other threads can run meanwhile."""
    if not character.isascii():
        return chunk.count(character.encode())
    codes = np.frombuffer(chunk, np.uint8)
    blocks = (codes[start : start + _CACHED_BYTES] for start in range(0, len(codes), _CACHED_BYTES))
    return sum(int(np.count_nonzero(block == ord(character))) for block in blocks)


def _delimiter(lines: list[str]) -> str:
    """The one that divides the most lines into the same, largest number of cells."""
    bare = [_QUOTED.sub("", line) for line in lines[: limits.HEADER_ROWS] if line.strip()]
    in_first = [each for each in _DELIMITERS if bare and each in bare[0]]
    if len(in_first) == 1 and all(line.count(in_first[0]) > 1 for line in bare[:3]):
        return in_first[0]

    def score(delimiter: str) -> int:
        return max((count * times for count, times in Counter(x.count(delimiter) for x in bare).items()), default=0)

    best = max(_DELIMITERS, key=score)
    return best if score(best) else ","


def _closed(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Pieces that do not end inside a quoted cell."""
    held = b""
    for piece in pieces:
        piece, held = held + piece, b""
        if b'"' in piece and _count(piece, '"') % 2:
            end, quotes = len(piece), 1
            while quotes % 2 and end > max(0, len(piece) - 4 * limits.CELL_CHARACTERS):
                start = piece.rfind(b"\n", 0, end - 1) + 1
                end, quotes = start, quotes + piece.count(b'"', start, end)
            if quotes % 2 == 0:
                piece, held = piece[:end], piece[end:]
        yield piece
    yield held


def _cells(chunk: bytes, breaks: int, delimiter: str, width: int, first_line: int, notes: list[Note]) -> pl.DataFrame:
    cells = _regular(chunk, breaks + (not chunk.endswith(b"\n")), delimiter, width)
    if cells is None:
        cells = split_lines(chunk.decode(), delimiter, width, first_line, notes)
    else:
        line = pl.int_range(first_line, first_line + cells.height, dtype=pl.UInt32)
        # In one piece, or each later step would join the pieces again.
        cells = cells.rechunk().with_columns(line.alias(LINE), pl.lit(None, pl.String).alias(FLAW))
    if not chunk.isascii() and DAMAGED.encode() in chunk:
        damaged = pl.any_horizontal(pl.exclude(LINE, FLAW).str.contains(DAMAGED, literal=True))
        cells = cells.with_columns(pl.when(damaged).then(pl.lit(_DAMAGE)).otherwise(FLAW).alias(FLAW))
    return cells


def _regular(chunk: bytes, lines: int, delimiter: str, width: int) -> pl.DataFrame | None:
    """The fast path: the cells, if every line is one row with as many cells as the header."""
    quoted = b'"' in chunk
    if chunk.startswith(_MISREAD_STARTS) or (quoted and b' "' in chunk and f'{delimiter} "'.encode() in chunk):
        return None
    try:
        schema = {str(position): pl.String for position in range(width)}
        cells = pl.read_csv(chunk, has_header=False, separator=delimiter, schema=schema, truncate_ragged_lines=False)
    except pl.exceptions.PolarsError:
        return None
    spare = _count(chunk, delimiter) - lines * (width - 1)
    if spare and quoted:
        spare -= cells.select(pl.sum_horizontal(pl.all().str.count_matches(delimiter, literal=True).sum())).item()
    return cells if cells.height == lines and not spare else None
