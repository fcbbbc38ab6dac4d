"""Whether the configured Prefect server answers."""

import re

from prefect import get_client
from prefect.settings import get_current_settings

from prtr.errors import PrtrError


def without_login(url: str | None) -> str:
    return re.sub(r"//[^/]*@", "//", url or "")


def server_fault() -> str | None:
    """Why the configured server cannot be used; None if it can, or if there is none."""
    if not get_current_settings().api.url:
        return None
    try:
        with get_client(sync_client=True, httpx_settings={"timeout": 20}) as client:
            client.api_version()  # unlike the health check, this needs the login
    except Exception as error:
        response = getattr(error, "response", None)
        return type(error).__name__ if response is None else f"HTTP status {response.status_code}"
    return None


def require_server(advice: str = "unset PREFECT_API_URL to have `prtr serve` start its own") -> None:
    if fault := server_fault():
        address = without_login(get_current_settings().api.url)
        raise PrtrError(f"The Prefect server at {address} does not answer ({fault}). Start it, or {advice}.")
