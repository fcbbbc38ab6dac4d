"""Where a flow's tasks run: in threads of this process, or on the lake's Dask cluster."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, TypeVar

from prefect import Task
from prefect.task_runners import ThreadPoolTaskRunner

from prtr.errors import PrtrError
from prtr.flows.schedule import read_schedule
from prtr.flows.tasks import submit
from prtr.lake import Lake

if TYPE_CHECKING:
    from prtr.flows.cluster import Cluster

Result = TypeVar("Result")
Item = TypeVar("Item")


class ThisMachine:
    def slots(self) -> int:
        """polars already uses every core, so splitting work further gains nothing here."""
        return 1

    def run(self, task: Task[..., Result], calls: Sequence[Sequence[object]]) -> list[Result]:
        if len(calls) == 1:
            return [task(*calls[0])]  # in this thread, where a cancellation reaches it
        with ThreadPoolTaskRunner[Any](max_workers=2) as runner:  # more would only hold more batches in memory
            return [future.result() for future in submit(runner, task, calls)]


@contextmanager
def workers_of(lake: Lake) -> Iterator["ThisMachine | Cluster"]:
    schedule = read_schedule(lake)
    if not schedule.dask_scheduler:
        yield ThisMachine()
        return
    if not find_spec("prefect_dask"):
        raise PrtrError("A Dask scheduler is set, but prefect-dask is not installed. Install prtr with its extra dask.")
    from prtr.flows.cluster import connected

    with connected(lake, schedule) as cluster:
        yield cluster


def spread(batches: list[list[Item]], slots: int) -> list[list[Item]]:
    """Halve the longest batches until no slot is idle."""
    batches = list(batches)
    while 0 < len(batches) < slots and len(longest := max(batches, key=len)) > 1:
        batches.remove(longest)
        batches += [longest[::2], longest[1::2]]
    return batches
