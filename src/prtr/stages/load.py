"""The staged tables to a checked, published warehouse."""

from pathlib import Path

from prtr.lake import Lake
from prtr.lake.run_log import RunRecord, read_runs
from prtr.summary import RunSummary
from prtr.warehouse.publish import publish
from prtr.warehouse.summarise import summarise


def load(root: Path, run: RunRecord) -> RunSummary:
    lake = Lake(root)
    publish(lake, read_runs(lake), run)
    return summarise(lake.warehouse)
