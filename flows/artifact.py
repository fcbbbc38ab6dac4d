"""A run's page in Prefect's UI."""

import re

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from prtr.summary import RunSummary
from prtr.warehouse.summarise import headline, highlights


def attach_summary(result: RunSummary | str) -> None:
    """Attach a run's summary, or the reason that it failed. The run stands whether or not this works."""
    try:
        if isinstance(result, str):
            title, lines = "Failed", [_as_text(result), "", "Nothing was published."]
        else:
            title, lines = "Published" if result.complete else "Published with rejections", _listings(result)
        create_markdown_artifact("\n".join([f"## {title}", "", *lines]), key="prtr-run-summary", description=title)
    except Exception as error:
        get_run_logger().warning("The run's summary could not be attached: %r", error)


def _listings(summary: RunSummary) -> list[str]:
    def cells(values: tuple[object, ...]) -> str:
        return "| " + " | ".join(map(_as_text, values)) + " |"

    lines = [headline(summary)]
    for title, (columns, rows) in highlights(summary.warehouse).items():
        lines += ["", f"### {title}", "", cells(tuple(columns)), "|" + " --- |" * len(columns), *map(cells, rows)]
    return lines


def _as_text(value: object) -> str:
    return "" if value is None else re.sub(r"([\\`*_\[\]<>|&!~:])", r"\\\1", " ".join(str(value).split()))
