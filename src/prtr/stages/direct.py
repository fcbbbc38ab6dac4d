"""A whole run in this process."""

from collections.abc import Callable
from pathlib import Path

from prtr.lake import Lake
from prtr.lake.run_log import recorded_run
from prtr.stages.estimate import estimate
from prtr.stages.ingest import ingest_batches, plan_ingest, record_ingest
from prtr.stages.load import load
from prtr.summary import RunSummary


def run_direct(root: Path, progress: Callable[[str], None], full: bool = False) -> RunSummary:
    with recorded_run(Lake(root)) as run:
        plan = plan_ingest(root, full)
        run.files_read = sum(map(len, plan.batches))
        progress(f"Reading {run.files_read} new or changed file(s); {len(plan.settled)} unchanged")
        read = ingest_batches(root, plan.batches, lambda count: progress(f"Read {count} of {run.files_read}"))
        record_ingest(root, plan.settled + read)
        progress("Estimating")
        estimate(root)
        progress("Loading the warehouse")
        summary = load(root, run)
        run.finish(summary.complete)
        return summary
