"""How a run ended."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class RunSummary:
    """Counts for the whole published warehouse. A wide log has a row for each reading."""

    warehouse: Path
    files: int
    files_rejected: int
    rows_accepted: int
    rows_superseded: int
    rows_rejected: int
    findings: int

    @property
    def complete(self) -> bool:
        """Whether no file or row was rejected."""
        return not (self.files_rejected or self.rows_rejected)
