"""The audit trail: a line of JSON for each run, failed ones included."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from prtr.errors import PrtrError
from prtr.lake import Lake


class RunRecord(BaseModel):
    started_at: datetime = Field(default_factory=lambda: datetime.now(UTC))
    finished_at: datetime | None = None
    status: Literal["published", "published_with_rejections", "failed"] = "failed"
    software_version: str = Field(default_factory=lambda: version("prtr"))
    files_read: int = 0
    error: str | None = None

    def finish(self, complete: bool) -> None:
        self.status = "published" if complete else "published_with_rejections"
        self.finished_at = datetime.now(UTC)


@contextmanager
def recorded_run(lake: Lake) -> Iterator[RunRecord]:
    """Hold the lake for one run, and log how it ended."""
    try:
        with lake.locked():
            _log_killed_run(lake)
            run = RunRecord()
            try:
                lake.running.write_text(run.model_dump_json(), encoding="utf-8")
                yield run
            except BaseException as error:
                run.finished_at, run.error = datetime.now(UTC), str(error) or type(error).__name__
                raise
            finally:
                with suppress(OSError):
                    _append(lake, run)
                    lake.running.unlink()
    except OSError as error:
        raise PrtrError(
            f"The run stopped: {error}. The last warehouse stands. Check the disk's free space and permissions."
        ) from error


def _log_killed_run(lake: Lake) -> None:
    with suppress(FileNotFoundError, ValidationError):
        killed = RunRecord.model_validate_json(lake.running.read_bytes())
        if all(run.started_at != killed.started_at for run in read_runs(lake)):
            killed.error = "The run was killed, or could not record its end."
            _append(lake, killed)


def _append(lake: Lake, run: RunRecord) -> None:
    with lake.run_log.open("ab+") as log:
        log.seek(max(0, log.tell() - 1))
        is_cut_short = log.read(1) not in (b"", b"\n")
        log.write(b"\n" * is_cut_short + run.model_dump_json().encode() + b"\n")


def read_runs(lake: Lake) -> list[RunRecord]:
    runs = []
    if lake.run_log.exists():
        for line in lake.run_log.read_bytes().splitlines():
            with suppress(ValidationError):  # a line that a crash cut short
                runs.append(RunRecord.model_validate_json(line))
    return runs
