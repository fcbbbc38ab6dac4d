"""A workbook to fill in, made from the schemas: a sheet for each table, with English names over Thai ones."""

import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range_abs

from prtr.intake.files import TEMPLATE_MARK
from prtr.reference import Reference
from prtr.reference.units import conversion
from prtr.schemas.model import Column, Table

_FIRST_ROW, _LAST_ROW = 2, 1_048_575
_LONGEST_TIP = 255
# Offered first, where they suit a column.
_EVERYDAY_UNITS = (
    "kg t g L m3 Nm3 Sm3 GJ MMBtu mg/Nm3 mg/m3 mg/L % ppm mg/kg kg/L kg/m3 Nm3/h m3/h m3/s m3/d kg/h g/s C K kPa mmHg "
    "m cm m2 rai km h min m/s MJ/kg kcal/kg kg/t g/kg g/GJ kW hp rpm"
)
_CELL_FORMATS = {
    "date": "yyyy-mm-dd",
    "timestamp": "yyyy-mm-dd hh:mm",
    "year": "0",
    "integer": "0",
    "number": "General",
}
_GUIDE = (
    ("Fill in the sheets that apply, from row 3. Leave the others empty.", "กรอกเฉพาะแผ่นงานที่เกี่ยวข้อง ตั้งแต่แถวที่ 3"),
    ("Dark headings are required. Select a cell to see what it means.", "หัวคอลัมน์สีเข้มคือช่องที่ต้องกรอก"),
    ("Give each amount its unit, in the column beside it.", "ระบุหน่วยของทุกค่าในคอลัมน์ถัดไป"),
    ("Write years in full, Common or Buddhist Era.", "ระบุปีเป็นเลข 4 หลัก ใช้ ค.ศ. หรือ พ.ศ. ก็ได้"),
    (
        "Leave a cell blank if it is not known. Below a detection limit, write <0.5.",
        "หากไม่ทราบค่าให้เว้นว่าง หากต่ำกว่าขีดจำกัดการตรวจวัดให้เขียน <0.5",
    ),
)


def template_workbook(tables: Sequence[Table], reference: Reference) -> bytes:
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(content, options) as book:
        _write_guide(book, tables)
        sheets = [book.add_worksheet(table.name) for table in tables]
        writer = _SheetWriter(book, reference)
        for sheet, table in zip(sheets, tables, strict=True):
            writer.write(sheet, table)
    return content.getvalue()


def _write_guide(book: Any, tables: Sequence[Table]) -> None:
    sheet = book.add_worksheet("Guide คำแนะนำ")
    sheet.set_column(0, 1, 28)
    sheet.write_string(0, 0, TEMPLATE_MARK, book.add_format({"bold": True, "font_size": 14}))
    lines = [line for pair in _GUIDE for line in pair]
    sheet.write_column(2, 0, lines)
    for row, table in enumerate(tables, len(lines) + 3):
        sheet.write_url(row, 0, f"internal:'{table.name}'!A3", string=table.name)
        sheet.write_row(row, 1, (table.thai, table.meaning.replace("`", "")))


def _units_of(column: Column) -> list[str]:
    everyday = [unit for unit in _EVERYDAY_UNITS.split() if conversion(unit, column.units)]
    return list(dict.fromkeys((*everyday, *column.example_units)))


class _SheetWriter:
    def __init__(self, book: Any, reference: Reference) -> None:
        self._book, self._reference = book, reference
        self._lists = book.add_worksheet("Lists")
        self._lists.write_string(0, 0, TEMPLATE_MARK)
        self._lists.hide()
        self._ranges: dict[tuple[str, ...], str] = {}

    def write(self, sheet: Any, table: Table) -> None:
        sheet.freeze_panes(_FIRST_ROW, 0)
        position = 0
        for column in table.columns:
            unit = f" ({column.implied_unit})" if column.implied_unit else ""
            self._heading(sheet, position, (column.name + unit, column.thai), column.required, column.kind)
            self._offer(sheet, position, self._choices(column), column.meaning, strict=column.kind == "choice")
            position += 1
            if column.units and not column.implied_unit:
                thai = f"หน่วย{column.thai}" if column.thai else ""
                self._heading(sheet, position, (f"{column.name}_unit", thai), column.required, "text")
                self._offer(sheet, position, _units_of(column), f"The unit of {column.name}.", strict=False)
                position += 1

    def _heading(self, sheet: Any, position: int, names: tuple[str, str], required: bool, kind: str) -> None:
        # Text cells keep an identifier's zeros and digits, and stop a CAS number from becoming a date.
        cells = self._book.add_format({"num_format": _CELL_FORMATS.get(kind, "@")})
        sheet.set_column(position, position, max(14, *(len(name) + 3 for name in names)), cells)
        colours = {"bg_color": "#1F4E5F", "font_color": "white"} if required else {"bg_color": "#DDE9ED"}
        sheet.write_column(0, position, names, self._book.add_format({"bold": True, **colours}))

    def _choices(self, column: Column) -> list[str]:
        if column.kind == "substance":
            return sorted(self._reference.substances.table["substance"])
        if column.name == "region":
            regions = self._reference.regions.table
            return [*regions["name_th"].drop_nulls(), *regions["name"].drop_nulls()]
        thai = [word for words in column.choices.values() for word in [w for w in words if not w.isascii()][:1]]
        return ["yes", "no"] if column.kind == "boolean" else [*column.choices, *thai]

    def _offer(self, sheet: Any, position: int, choices: list[str], meaning: str, strict: bool) -> None:
        rule: dict[str, Any] = {"validate": "any", "input_message": meaning.replace("`", "")[:_LONGEST_TIP]}
        if choices:
            rule |= {"validate": "list", "source": self._range(tuple(choices)), "show_error": strict}
        sheet.data_validation(_FIRST_ROW, position, _LAST_ROW, position, rule)

    def _range(self, choices: tuple[str, ...]) -> str:
        if choices not in self._ranges:
            position = len(self._ranges)
            self._lists.write_column(1, position, choices)
            self._ranges[choices] = f"=Lists!{xl_range_abs(1, position, len(choices), position)}"
        return self._ranges[choices]
