"""Our four method codes, and those of other regimes. `C` is a mass balance in TRI and any calculation in Europe."""

METHODS = {
    "DM": ("direct measurement", "measured", "M", "การตรวจวัดโดยตรง"),  # M is a measurement in every regime
    "MB": ("mass balance", "สมดุลมวล"),
    "EC": ("engineering calculation", "การคำนวณทางวิศวกรรม"),
    "EF": ("emission factor", "สัมประสิทธิ์การปลดปล่อย"),
}

# US EPA, TRI data dictionary, RELEASE_BASIS_EST_CODE. M and E were split in two in 2007.
FROM_TRI = {"M": "DM", "M1": "DM", "M2": "DM", "C": "MB", "E": "EF", "E1": "EF", "E2": "EF", "O": "EC"}
TO_TRI = {"DM": "M", "MB": "C", "EC": "O", "EF": "E"}

# The Kyiv Protocol and Europe's register: measured, calculated, estimated. Neither C nor E says by which calculation.
FROM_KYIV = {"M": "DM", "C": "EC", "E": "EC"}
TO_KYIV = {"DM": "M", "MB": "C", "EC": "C", "EF": "C"}
