"""The nightly run and its three steps."""

import re
from pathlib import Path

from prefect import flow, unmapped
from prefect.artifacts import create_markdown_artifact
from prefect.task_runners import ThreadPoolTaskRunner

from prtr.errors import PrtrError
from prtr.flows import tasks
from prtr.lake import Lake
from prtr.lake.run_log import RunRecord, recorded_run
from prtr.summary import RunSummary
from prtr.warehouse.summarise import headline, highlights


# polars already uses every core, so more threads would only hold more batches in memory.
@flow(name="prtr-ingest", task_runner=ThreadPoolTaskRunner(max_workers=2))
def ingest(lake: Path, full: bool = False) -> int:
    """Read new and changed inbox files into parquet, and return how many there were."""
    with Lake(lake).held():
        plan = tasks.plan_ingest(lake, full)
        batches = tasks.ingest_batch.map(unmapped(lake), plan.batches).result() if plan.batches else []
        read = [entry for batch in batches for entry in batch]
        tasks.record_ingest(lake, plan.settled + read)
    return len(read)


@flow(name="prtr-estimate")
def estimate(lake: Path) -> None:
    """Compute every source's releases from the parquet."""
    with Lake(lake).held():
        tasks.estimate_releases(lake)


@flow(name="prtr-load")
def load(lake: Path, run: RunRecord | None = None) -> RunSummary:
    """Build, check and publish the warehouse."""
    with Lake(lake).held():
        return tasks.load_warehouse(lake, run or RunRecord())


@flow(name="prtr-nightly")
def nightly(lake: Path, full: bool = False) -> RunSummary:
    """Recompute a lake's inventory."""
    with recorded_run(Lake(lake)) as run:
        run.files_read = ingest(lake, full)
        estimate(lake)
        summary = load(lake, run)
        run.finish(summary.complete)
    create_markdown_artifact(_markdown(summary), key="prtr-run-summary", description="Run summary")
    return summary


def run_through_prefect(lake: Path, full: bool = False) -> RunSummary:
    Lake(lake).require_inbox()
    try:
        return nightly(lake, full)
    except RuntimeError as error:
        if "Failed to reach API" not in str(error):
            raise
        raise PrtrError(f"{error}. Start the Prefect server, or run with --no-prefect.") from error


def _markdown(summary: RunSummary) -> str:
    def cells(values: tuple[object, ...]) -> str:
        texts = ("" if value is None else " ".join(str(value).split()) for value in values)
        return "| " + " | ".join(re.sub(r"([\\`*_\[\]<>|&!~:])", r"\\\1", text) for text in texts) + " |"

    lines = [headline(summary)]
    for title, (columns, rows) in highlights(summary.warehouse).items():
        lines += ["", f"### {title}", "", cells(tuple(columns)), "|" + " --- |" * len(columns), *map(cells, rows)]
    return "\n".join(lines)
