"""Writing a site into a folder that may hold an earlier site, and files of the user's own."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from prtr.errors import PrtrError
from prtr.lake.atomic import replacing

MANIFEST = "prtr-report.json"
INDEX = "index.html"

_SITE_FILE = re.compile(r"index\.html|(data|assets|assets/vendor)/\w[\w.-]*")


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace the files that the folder's manifest lists, and touch no other."""
    earlier = _listed(folder)
    if foreign := [name for name in files if name not in earlier and (folder / name).exists()]:
        raise PrtrError(
            f"{folder / foreign[0]} is in the way, and `prtr report` did not write it. Move it, or give another --out."
        )
    # Listed before they are written, so that the next report clears up after one that is interrupted.
    _list(folder, earlier | files.keys())
    for name in sorted(files, key=lambda name: name == INDEX):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)  # a link's target is not ours to write
        path.write_bytes(files[name])
    for name in earlier - files.keys():
        (folder / name).unlink(missing_ok=True)
    _list(folder, files)


def _listed(folder: Path) -> set[str]:
    manifest = folder / MANIFEST
    if not manifest.exists():
        return set()
    try:
        return {name for name in json.loads(manifest.read_bytes())["files"] if _SITE_FILE.fullmatch(name)}
    except (ValueError, LookupError, TypeError) as error:
        raise PrtrError(f"{manifest} is damaged. Remove the earlier report, or give another --out.") from error


def _list(folder: Path, names: Iterable[str]) -> None:
    with replacing(folder / MANIFEST) as scratch:
        scratch.write_text(json.dumps({"files": sorted(names)}, indent=1), "utf-8")
