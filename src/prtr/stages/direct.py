"""A whole run in this process."""

from collections.abc import Callable
from contextlib import closing
from itertools import accumulate
from pathlib import Path

from prtr.lake import Lake
from prtr.lake.run_log import recorded_run
from prtr.stages.estimate import estimate
from prtr.stages.ingest import ingest_here, plan_ingest, record_ingest
from prtr.stages.load import load
from prtr.summary import RunSummary


def run_direct(root: Path, progress: Callable[[str], None], full: bool = False) -> RunSummary:
    with recorded_run(Lake(root)) as run:
        plan = plan_ingest(root, full)
        run.files_read = sum(map(len, plan.batches))
        progress(f"Reading {run.files_read} new or changed file(s); {len(plan.settled)} unchanged")
        read, milestones = [], set(accumulate(map(len, plan.batches)))
        with closing(ingest_here(root, plan.batches)) as entries:  # its helpers must end before the lock does
            for entry in entries:
                read.append(entry)
                if len(read) in milestones:
                    progress(f"Read {len(read)} of {run.files_read}")
        record_ingest(root, plan.settled + read)
        progress("Estimating")
        estimate(root)
        progress("Loading the warehouse")
        summary = load(root, run)
        run.finish(summary.complete)
        return summary
