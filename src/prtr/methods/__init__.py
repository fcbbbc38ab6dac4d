"""One module per source type. A module that has `estimate(inputs, outcome)` is run; the rest serve them."""

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias

from prtr.plugins import members

if TYPE_CHECKING:
    from prtr.methods.inputs import Inputs
    from prtr.outcome import Outcome

Method: TypeAlias = Callable[["Inputs", "Outcome"], None]


def all_methods() -> dict[str, Method]:
    """Each method under its module's name. None reads what another returns, so they can run in any order."""
    return {method.__module__: method for method in members(__name__, "estimate")}
