"""The kinds of fit. A module here that has `KINDS` adds them."""

from prtr.fit.model import Kind
from prtr.plugins import members


def kinds() -> dict[str, Kind]:
    return {name: kind for declared in members(__name__, "KINDS") for name, kind in declared.items()}
