"""The `.sql` files of `prtr.sql`."""

from importlib.resources import files


def scripts(folder: str) -> dict[str, str]:
    """The text of each script in a folder, by name, in order of name."""
    paths = sorted((files("prtr.sql") / folder).iterdir(), key=lambda path: path.name)
    return {path.name.removesuffix(".sql"): path.read_text("utf-8") for path in paths if path.name.endswith(".sql")}
