from lakes import Scratch
from pytest import approx

import prtr
from prtr.stages.estimate import estimate_share, plan_shares
from prtr.stages.ingest import ingest


def test_methods_run_apart_raise_what_they_have_in_common_once(tmp_path):
    whole, apart = (Scratch(prtr.init(tmp_path / name, example=True).parent) for name in ("whole", "apart"))
    for lake in (whole, apart):
        lake.write(
            "materials_z.csv", "material,substance,content (%)\nPaint thinner,Xylenes,29\nOdd,Toluene,60\nOdd,MEK,60"
        )
        lake.write("purchases/odd.csv", "facility_id,year,material,quantity (L)\nEX-01,2024,Odd,5")
        lake.write(
            "monitoring/z.csv",
            "facility_id,source_id,timestamp,substance,mass_rate (kg/h)\nEX-03,stack-1,2024-01-02,SO2,9",
        )
    ingest(apart.root)
    others = plan_shares(apart.root)[1:]
    for method in others:  # the first stands for a task whose share was lost
        estimate_share(apart.root, method)

    summaries = [lake.run() for lake in (whole, apart)]
    assert {(each.rows_rejected, each.rows_superseded) for each in summaries} == {(3, 2)}
    assert apart.totals() == approx(whole.totals(), rel=1e-12)
    for query in ("FROM files", "FROM rejected_rows", "SELECT finding_id FROM findings"):
        assert apart.sql(query + " ORDER BY ALL") == whole.sql(query + " ORDER BY ALL")
    assert plan_shares(apart.root) == []
