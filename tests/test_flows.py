import os
import subprocess
import sys

from lakes import Scratch
from pytest import approx

import prtr

# A process of its own, since Prefect's settings and temporary server last as long as the process.
THROUGH_PREFECT = """
import sys
from prtr.cli import main
from prtr.stages import ingest_file

faults = [OSError("the share went away")]
ingest = ingest_file.FileIngester.ingest
def flaky(self, entry):
    if faults:
        raise faults.pop()
    return ingest(self, entry)
ingest_file.FileIngester.ingest = flaky

status = main(["run", "--prefect", "--lake", sys.argv[1]])
from prefect.artifacts import Artifact
print("ARTIFACT", Artifact.get("prtr-run-summary").data)
sys.exit(status)
"""


def test_the_flows_retry_and_give_the_same_warehouse_as_the_direct_run(tmp_path):
    direct, flowed = (Scratch(prtr.init(tmp_path / name, example=True).parent) for name in ("direct", "flowed"))
    summary = direct.run()
    run = subprocess.run(
        [sys.executable, "-c", THROUGH_PREFECT, flowed.root],
        env=os.environ | {"PREFECT_HOME": str(tmp_path / "prefect")},
        capture_output=True,
        encoding="utf-8",
        timeout=400,
    )
    assert run.returncode == 0, run.stderr
    assert f"ARTIFACT {summary.files} files" in run.stdout
    assert flowed.totals() == approx(direct.totals(), rel=1e-12)
    for query in (
        "FROM files",
        "SELECT code, facility_id, year FROM findings",
        "SELECT model, chosen, lineage FROM estimates",
    ):
        assert flowed.sql(query + " ORDER BY ALL") == direct.sql(query + " ORDER BY ALL")
