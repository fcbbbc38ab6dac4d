"""Who and where: facilities, their sources and their hours."""

from prtr.schemas.common import FACILITY_ID, OPERATING_HOURS, REGION, SOURCE_ID, YEAR
from prtr.schemas.model import Column, Table

COMBUSTORS = {
    "boiler": ("furnace", "heater", "หม้อไอน้ำ", "หม้อน้ำ"),
    "wall": ("wall fired",),
    "tangential": (),
    "stoker": (),
    "fluidized_bed": ("fluidised bed", "fluidized"),
    "cyclone": (),
    "turbine": ("gas turbine", "กังหันก๊าซ"),
    "engine": ("generator", "เครื่องยนต์"),
}
COMBUSTOR = Column(
    "combustor",
    "choice",
    "What burns the fuel, which sets the NOx factor. Blank is `boiler`.",
    "ประเภทอุปกรณ์เผาไหม้",
    ("combustor_type",),
    choices=COMBUSTORS,
)
ASH_RETENTION = Column(
    "ash_retention",
    "number",
    "The share of the fuel's sulfur that stays in the ash. Blank takes the fuel's default.",
    "กำมะถันคงค้างในเถ้า",
    ("sulfur_retention",),
    units=("fraction",),
    minimum=0,
    maximum=1,
)

FACILITIES = Table(
    "facilities",
    "The register of facilities.",
    (
        FACILITY_ID,
        Column("name", "text", "The facility's name.", "ชื่อโรงงาน", ("facility_name", "factory_name")),
        Column("name_th", "text", "Its name in Thai, if `name` is not.", "ชื่อภาษาไทย"),
        REGION,
        Column("district", "text", "The district or county.", "อำเภอ", ("county", "เขต")),
        Column("subdistrict", "text", "The subdistrict.", "ตำบล", ("แขวง",)),
        Column("address", "text", "Number, village, lane and road.", "ที่ตั้ง", ("ที่อยู่",)),
        Column("postcode", "id", "The postal code.", "รหัสไปรษณีย์", ("postal_code", "zip")),
        Column("local_authority", "text", "The municipality.", "เขตการปกครอง"),
        Column("industry_code", "id", "The factory type, ISIC or NAICS code.", "ประเภทโรงงาน", ("factory_type",)),
        Column("industry", "text", "What the facility does.", "ลักษณะการประกอบกิจการ", ("sector", "ประกอบกิจการ")),
        Column("latitude", "number", "Degrees north, WGS 84.", "ละติจูด", ("lat",), minimum=-90, maximum=90),
        Column("longitude", "number", "Degrees east, WGS 84.", "ลองจิจูด", ("lon",), minimum=-180, maximum=180),
        Column(
            "contact_name", "text", "The contact person. Never published.", "ผู้ประสานงาน", ("contact", "contact_person")
        ),
        Column("contact_position", "text", "That person's position. Never published.", "ตำแหน่ง"),
        Column("contact_phone", "text", "That person's telephone. Never published.", "โทรศัพท์", ("phone",)),
        Column("contact_email", "text", "That person's email address. Never published.", "อีเมล", ("email",)),
    ),
    thai="โรงงาน",
    aliases=("facility", "factories"),
    key=("facility_id",),
)

FACILITY_MENTIONS = Table(
    "facility_mentions",
    "What a data file says of its facilities. The `facilities` table outranks it.",
    FACILITIES.columns,
    key=("facility_id",),
    internal=True,
)

SOURCES = Table(
    "sources",
    "Which stack a boiler or process vents to, and how it burns its fuel.",
    (
        FACILITY_ID,
        SOURCE_ID,
        Column(
            "vents_to",
            "id",
            "The source_id of its stack. The two are then one source.",
            "ระบายออกทางปล่อง",
            ("stack_id", "stack"),
        ),
        COMBUSTOR,
        ASH_RETENTION,
        Column("name", "text", "A description.", "ชื่อแหล่งกำเนิด", ("description",)),
    ),
    thai="แหล่งกำเนิด",
    key=("facility_id", "source_id"),
)

OPERATIONS = Table(
    "operations",
    "Each source's operating hours in a year.",
    (FACILITY_ID, SOURCE_ID, YEAR, OPERATING_HOURS.but(required=True)),
    thai="ชั่วโมงทำงาน",
    key=("facility_id", "source_id", "year"),
)

TABLES = (FACILITIES, FACILITY_MENTIONS, SOURCES, OPERATIONS)
