"""What `prtr status` knows. It comes from the lake alone, and needs no server."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from prtr.errors import PrtrError
from prtr.flows.schedule import Schedule, read_schedule
from prtr.lake import Lake
from prtr.lake.inbox import inbox_files
from prtr.lake.manifest import read_manifest
from prtr.lake.run_log import RunRecord, read_runs
from prtr.summary import RunSummary
from prtr.warehouse.summarise import summarise

State = Literal["ok", "rejections", "stale", "failed", "no_warehouse"]


class Health(BaseModel):
    state: State = "ok"
    problems: list[str] = []
    lake: Path
    published_at: datetime | None = None
    age_h: float | None = None
    stale_after_h: float = Schedule.model_fields["stale_after_h"].default
    running_since: datetime | None = None
    files_waiting: int | None = None
    summary: RunSummary | None = None
    runs: list[RunRecord] = []  # the latest first

    def note(self, state: State, problem: str) -> None:
        """The first problem names the state."""
        if not self.problems:
            self.state = state
        self.problems.append(problem)


def health_of(lake: Lake, stale_after_h: float | None = None) -> Health:
    health = Health(lake=lake.root.absolute())
    try:
        health.summary = summarise(health.lake / lake.warehouse.name)
    except PrtrError as error:
        health.note("no_warehouse", str(error))
    try:
        health.runs = read_runs(lake)[::-1]
        _add_unended_run(lake, health)
        health.stale_after_h = stale_after_h or read_schedule(lake).stale_after_h
        health.files_waiting = _files_waiting(lake, health.runs)
    except (PrtrError, OSError) as error:
        health.note("failed", f"The next run would fail: {error}")
    if health.runs and health.runs[0].status == "failed":
        health.note("failed", f"The last run failed: {health.runs[0].error}")
    if health.summary:
        # The file's own time is the last resort, since copying a lake resets it.
        last = _last_published(health.runs)
        health.published_at = (last and last.finished_at) or datetime.fromtimestamp(lake.warehouse.stat().st_mtime, UTC)
        age_h = (datetime.now(UTC) - health.published_at).total_seconds() / 3600
        health.age_h = round(age_h, 3)
        if age_h > health.stale_after_h:
            health.note("stale", f"No run has published in the last {health.stale_after_h:g} h. Check the schedule.")
        if not health.summary.complete:
            health.note("rejections", 'Rows or files were rejected. See prtr sql "FROM rejected_rows".')
    return health


def _add_unended_run(lake: Lake, health: Health) -> None:
    """A run that has begun and is not in the log is under way if the lake is locked, and was killed if not."""
    with suppress(FileNotFoundError, ValidationError):
        run = RunRecord.model_validate_json(lake.running.read_bytes())
        if any(each.started_at == run.started_at for each in health.runs):
            return
        try:
            with lake.locked():
                if lake.running.exists():  # unless it ended just now
                    run.error = "The run was killed."
                    health.runs.insert(0, run)
        except (PrtrError, OSError):  # a monitor that may only read cannot tell; the warehouse then goes stale
            health.running_since = run.started_at


def _last_published(runs: list[RunRecord]) -> RunRecord | None:
    return next((run for run in runs if run.status != "failed"), None)


def _files_waiting(lake: Lake, runs: list[RunRecord]) -> int:
    """Files added, removed or saved since the last published run began. Names and times only, to stay quick."""
    files = set(inbox_files(lake))
    if not (last := _last_published(runs)):
        return len(files)
    waiting = files ^ {entry.file for entry in read_manifest(lake).entries}
    for file in files:
        with suppress(OSError):
            if (lake.inbox / file).stat().st_mtime > last.started_at.timestamp():
                waiting.add(file)
    return len(waiting)
