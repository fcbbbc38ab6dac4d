"""The methods as separate tasks, for a cluster: each leaves its share of the estimate stage in the lake.

Methods have steps in common, such as reading a table, and each task takes those that it needs. What a step raises is
kept under the step's name, so that it counts once however many tasks took it.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import polars as pl

from prtr.inventory.build import run_methods
from prtr.lake.cache import TableCache
from prtr.lake.catalog import Catalog
from prtr.methods import Method, all_methods
from prtr.methods.inputs import Derived, Inputs
from prtr.outcome import ESTIMATE, FINDING, REJECTION, Outcome, stack
from prtr.reference import Reference
from prtr.settings import Settings

_SHAPES = {"estimates": ESTIMATE, "findings": FINDING, "rejections": REJECTION}
_SUPERSEDED = {"step": pl.String, "table": pl.String, "file": pl.String, "rows": pl.Int64}


@dataclass
class _Raised:
    outcome: Outcome = field(default_factory=Outcome)
    superseded: Counter[tuple[str, str]] = field(default_factory=Counter)


class SharedInputs(Inputs):
    """Inputs that can leave a method's results for another process, and take up those that others left."""

    def __init__(self, catalog: Catalog, settings: Settings, reference: Reference, outcome: Outcome, key: str) -> None:
        super().__init__(catalog, settings, reference, outcome)
        self._key = key
        self._whole = _Raised(outcome, self.superseded)
        self._apart: dict[str, _Raised] = {}  # steps whose results must not reach `outcome`
        self._leaving = False

    def table(self, name: str) -> pl.DataFrame:
        with self._step(name):
            return super().table(name)

    def shared(self, derive: Callable[[Inputs, Outcome], Derived]) -> Derived:
        with self._step(f"{derive.__module__}.{derive.__qualname__}"):
            return super().shared(derive)

    def leave_share(self, name: str) -> None:
        self._leaving = True
        with self._step(name):
            run_methods([all_methods()[name]], self, self._outcome)
        tables = {
            part: pl.concat(
                stack(getattr(raised.outcome, part), shape).with_columns(step=pl.lit(step))
                for step, raised in self._apart.items()
            )
            for part, shape in _SHAPES.items()
        }
        counts = [(step, *where, rows) for step, each in self._apart.items() for where, rows in each.superseded.items()]
        tables["superseded"] = pl.DataFrame(counts, _SUPERSEDED, orient="row")
        tables["steps"] = pl.DataFrame({"step": list(self._apart)})
        self._share(name).write(self._key, tables)

    def take_up_shares(self) -> list[Method]:
        """Add what tasks left, and return the methods that have no intact share and so must still be run."""
        to_run = []
        for name, method in all_methods().items():
            if (tables := self._share(name).read(self._key)) is None:
                to_run.append(method)
                continue
            new = [step for step in tables["steps"]["step"] if step not in self._apart]
            is_new = pl.col("step").is_in(new)
            for part in _SHAPES:
                getattr(self._outcome, part).append(tables[part].filter(is_new).drop("step"))
            for _, table, file, rows in tables["superseded"].filter(is_new).iter_rows():
                self.superseded[table, file] += rows
            self._apart |= {step: _Raised() for step in new}
        return to_run

    def _share(self, name: str) -> TableCache:
        return TableCache(self.catalog.lake.shares / name)

    @contextmanager
    def _step(self, name: str) -> Iterator[None]:
        outer = self._outcome, self.superseded
        if self._leaving:
            self._apart.setdefault(name, _Raised())
        raised = self._apart.get(name, self._whole)
        self._outcome, self.superseded = raised.outcome, raised.superseded
        try:
            yield
        finally:
            self._outcome, self.superseded = outer
