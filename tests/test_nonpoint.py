import pytest
from pytest import approx

ACTIVITY = "year,region,category,process,quantity,quantity_unit,surrogate,subtract\n"


@pytest.fixture
def nation(lake):
    lake.write("factors.csv", "process,substance,factor,factor_unit\nburners,Ammonia,1,kg/m3")
    lake.write("surrogates.csv", "surrogate,region,year,value\npeople,10,2024,1\npeople,20,2024,3\npeople,21,2024,4")
    lake.write("facilities.csv", "facility_id,region\nF,Rayong\nG,Bangkok")
    lake.write("materials.csv", "material,fuel,density (kg/L)\nOur diesel,diesel,0.8")
    return lake.write(
        "purchases.csv",
        """
        facility_id,year,material,quantity,quantity_unit,use
        F,2024,diesel,30,m3,
        G,2024,Our diesel,8,t,
        G,2024,diesel,999,m3,resale
        """,
    )


def shares(lake):
    return dict(lake.sql("SELECT region, sum(kg) FROM releases WHERE source_class = 'non_point' GROUP BY ALL"))


def test_a_regions_own_row_comes_out_of_the_nations(nation):
    nation.run(nonpoint=ACTIVITY + "2024,,homes,burners,1000,m3,people,\n2024,ระยอง,Homes,burners,200000,L,,")
    assert shares(nation) == approx({"TH-10": 200, "TH-20": 600, "TH-21": 200})
    assert "lacks 74 region(s)" in nation.findings("surrogate_incomplete")[0]


def test_facility_use_is_taken_out_once_across_regions_and_sectors(nation):
    nation.run(
        nonpoint=ACTIVITY
        + "2024,,homes,burners,500,m3,people,diesel\n2024,,shops,burners,500,m3,people,diesel\n"
        + "2024,Rayong,shops,burners,100,m3,,diesel"
    )
    assert sum(shares(nation).values()) == approx(1000 - 30 - 10)
    assert nation.kg(category="shops", region="TH-21") == approx(70)


def test_an_activity_never_goes_below_zero(nation):
    nation.run(nonpoint=ACTIVITY + "2024,,homes,burners,25,m3,people,diesel")
    assert sum(shares(nation).values()) == 0
    assert nation.findings("facilities_exceed_activity")


def test_what_cannot_be_placed_is_unassigned_and_a_missing_year_takes_the_nearest(nation):
    nation.run(
        nonpoint=ACTIVITY
        + "2024,,homes,burners,5,m3,cars,\n2024,Atlantis,shops,burners,7,m3,,\n2022,,homes,burners,8,m3,people,"
    )
    assert shares(nation) == approx({"unassigned": 12, "TH-10": 1, "TH-20": 3, "TH-21": 4})
    assert all(map(nation.findings, ("no_surrogate", "unknown_region", "surrogate_year")))


def test_an_activity_without_a_usable_factor_is_rejected(nation):
    nation.run(nonpoint=ACTIVITY + "2024,,homes,burner,5,m3,people,\n2024,,shops,burners,5,km,people,")
    no_factor, wrong_unit = (reason for *_, reason in nation.rejected())
    assert "Nearest: burners" in no_factor
    assert "is per m3" in wrong_unit
