"""Workbook formulas that carry their values, for viewers that do not calculate."""

import io
import re
from functools import partial
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

# openpyxl writes each formula with an empty value, and has no way to give one.
_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
Values = dict[str, float | str]  # by cell, such as B12


class Formula(str):
    """Text that is written as a formula. Any other text stays text, even if it begins with =."""

    value: float | str

    def __new__(cls, text: str, value: float | str) -> "Formula":
        formula = super().__new__(cls, text)
        formula.value = value
        return formula


def save_with_values(book: Workbook, by_sheet: dict[str, Values]) -> bytes:
    plain, filled = io.BytesIO(), io.BytesIO()
    book.save(plain)
    by_file = {sheet.path.lstrip("/"): by_sheet[sheet.title] for sheet in book.worksheets}
    with ZipFile(plain) as source, ZipFile(filled, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name in by_file:
                fill = partial(_with_value, by_file[name])
                content = _FORMULA_CELL.sub(fill, content.decode()).encode()
            target.writestr(name, content)
    return filled.getvalue()


def _with_value(values: Values, cell: re.Match[str]) -> str:
    name, attributes, formula = cell.groups()
    kind = ' t="str"' if isinstance(values[name], str) else ""
    return f'<c r="{name}"{attributes}{kind}>{formula}<v>{escape(str(values[name]))}</v>'
