"""Build a Pollutant Release and Transfer Register. The names in `__all__` are the whole public API."""

from prtr.api import init, query, run
from prtr.errors import PrtrError
from prtr.summary import RunSummary

__all__ = ["PrtrError", "RunSummary", "init", "query", "run"]
