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
            run = RunRecord()
            try:
                yield run
            except BaseException as error:
                run.finished_at, run.error = datetime.now(UTC), str(error) or type(error).__name__
                raise
            finally:
                with suppress(OSError), lake.run_log.open("a", encoding="utf-8") as log:
                    log.write(run.model_dump_json() + "\n")
    except OSError as error:
        raise PrtrError(f"The run stopped: {error}. The last warehouse stands.") from error


def read_runs(lake: Lake) -> list[RunRecord]:
    runs = []
    if lake.run_log.exists():
        for line in lake.run_log.read_bytes().splitlines():
            with suppress(ValidationError):  # a line that a crash cut short
                runs.append(RunRecord.model_validate_json(line))
    return runs
