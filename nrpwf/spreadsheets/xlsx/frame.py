"""Everything of a workbook but its cells, by openpyxl: styles, panes, validation, printing and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from zipfile import ZipFile

from openpyxl import Workbook, chart
from openpyxl.cell import Cell
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.drawing.text import CharacterProperties
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.styleable import StyleableObject
from openpyxl.utils import absolute_coordinate, get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from nrpwf.spreadsheets.sheet import (
    Area,
    BarChart,
    BorderLine,
    Highlight,
    Sheet,
    Style,
    Validation,
    Value,
    address,
)
from nrpwf.spreadsheets.values import text
from nrpwf.spreadsheets.xlsx.cells import distinct_entries
from nrpwf.spreadsheets.xlsx.references import sheet_prefix


@dataclass(frozen=True)
class Frame:
    parts: dict[str, bytes]
    """The files inside the .xlsx."""
    sheet_parts: list[str]
    style_numbers: dict[Style, int]


def frame_of(sheets: Sequence[Sheet], opens_at: int | None = None) -> Frame:
    book = Workbook()
    book.properties.creator = "nrpwf"
    book.remove(book.worksheets[0])
    for sheet in sheets:
        _lay_out(book.create_sheet(sheet.name), sheet)
    styles = dict.fromkeys(entry.style for sheet in sheets for entry in distinct_entries(sheet))
    style_numbers = {style: _styled(Cell(book.worksheets[0], 1, 1), style).style_id for style in styles}
    book.active = opens_at or 0
    for at, page in enumerate(book.worksheets):
        page.sheet_view.tabSelected = at == opens_at
    file = BytesIO()
    book.save(file)
    with ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return Frame(parts, [page.path.lstrip("/") for page in book.worksheets], style_numbers)


def _range(area: Area) -> CellRange:
    return CellRange(area.address)


def _styled(target: StyleableObject, style: Style) -> StyleableObject:
    target.font = _font(style.size, style.bold, style.colour)
    target.alignment = _alignment(horizontal=style.align, vertical="center", wrap_text=style.wrap)
    target.number_format = style.number_format
    if style.fill:
        target.fill = _fill("solid", fgColor=f"FF{style.fill}")
    if style.border:
        target.border = _border(*style.border)
    return target


# openpyxl is slow to make these and to compare them, but quick to see that two are the same object.
_alignment, _fill = cache(Alignment), cache(PatternFill)


@cache
def _font(size: float, bold: bool, colour: str) -> Font:
    return Font(name="Calibri", family=2, size=size, bold=bold, color=f"FF{colour}")


@cache
def _border(line: BorderLine, colour: str) -> Border:
    side = Side(line, color=f"FF{colour}")
    return Border(left=side, right=side, top=side, bottom=side)


def _lay_out(page: Worksheet, sheet: Sheet) -> None:
    for number, width in enumerate(sheet.widths, start=1):
        column = page.column_dimensions[get_column_letter(number)]
        column.width, column.hidden = width or column.width, not width
    for number, style in enumerate(sheet.column_styles, start=1):
        _styled(page.column_dimensions[get_column_letter(number)], style)
    page.merged_cells = MultiCellRange({_range(area) for area in sheet.merged})
    page.sheet_view.showGridLines = sheet.gridlines
    page.sheet_properties.tabColor = sheet.tab_colour and f"FF{sheet.tab_colour}"
    page.freeze_panes = address(*sheet.frozen)
    for validation in sheet.validations:
        page.add_data_validation(_validation(validation))
    for highlight in sheet.highlights:
        page.conditional_formatting.add(highlight.area.address, _rule(highlight))
    for bars in sheet.charts:
        page.add_chart(_chart(sheet, bars), address(*bars.corner))
    _set_up_printing(page, sheet)


def _set_up_printing(page: Worksheet, sheet: Sheet) -> None:
    rows, columns = sheet.frozen
    if rows:
        page.print_title_rows = f"1:{rows}"
    if columns:
        page.print_title_cols = f"A:{get_column_letter(columns)}"
    page.page_setup.orientation = "portrait" if sheet.portrait else "landscape"
    page.page_setup.paperSize = int(page.PAPERSIZE_A4)
    page.page_setup.fitToWidth, page.page_setup.fitToHeight = sheet.pages_wide, sheet.pages_tall
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    margins = page.page_margins
    margins.left = margins.right = margins.top = margins.bottom = 0.4


def _validation(validation: Validation) -> DataValidation:
    first, second, *_ = (*validation.formulas, None, None)
    return DataValidation(
        type=validation.kind,
        formula1=first,
        formula2=second,
        sqref=_range(validation.area).coord,
        allow_blank=True,
        showInputMessage=bool(validation.hint),
        prompt=validation.hint or None,
        showErrorMessage=bool(validation.error),
        error=validation.error or None,
    )


def _rule(highlight: Highlight) -> Rule:
    font = Font(color=f"FF{highlight.colour}", bold=highlight.bold, italic=highlight.italic)
    # In a conditional format, a solid fill takes the background colour.
    fill = PatternFill("solid", bgColor=f"FF{highlight.fill}") if highlight.fill else None
    look = DifferentialStyle(font=font, fill=fill)
    return Rule("expression", formula=[highlight.formula], dxf=look, stopIfTrue=True)


def _series(sheet: Sheet, bars: BarChart) -> Series:
    """Describe the bars. They carry a copy of their cells' values, since some viewers draw only that."""

    def address_of(area: Area) -> str:
        return sheet_prefix(sheet.name) + absolute_coordinate(area.address)

    def values_in(area: Area) -> list[Value]:
        rows = sheet.rows[area.top : area.bottom + 1]
        return [row[area.left].value if area.left < len(row) else None for row in rows]

    def words(area: Area) -> StrRef:
        points = [StrVal(at, text(value)) for at, value in enumerate(values_in(area))]
        return StrRef(address_of(area), StrData(len(points), points))

    def numbers(area: Area) -> NumRef:
        values = values_in(area)
        points = [NumVal(at, v=each) for at, each in enumerate(values) if isinstance(each, int | float)]
        first_bar = [sheet.rows[area.top + point.idx][area.left] for point in points[:1]]
        code = first_bar[0].style.number_format if first_bar else None
        return NumRef(address_of(area), NumData(code, len(values), points))

    heading = bars.values._replace(bottom=bars.values.top)
    return Series(
        tx=SeriesLabel(words(heading)),
        cat=AxDataSource(strRef=words(bars.labels._replace(top=bars.labels.top + 1))),
        val=NumDataSource(numbers(bars.values._replace(top=bars.values.top + 1))),
    )


def _chart(sheet: Sheet, bars: BarChart) -> chart.BarChart:
    drawing = chart.BarChart(barDir="bar", gapWidth=60, varyColors=False, ser=[_series(sheet, bars)])
    drawing.title, drawing.y_axis.title, drawing.legend = bars.title, bars.axis_title or None, None
    for title in filter(None, (drawing.title, drawing.y_axis.title)):
        title.overlay = False
        (words,) = title.tx.rich.p[0].r  # type: ignore[union-attr]
        words.rPr = CharacterProperties(sz=1100, b=title is drawing.title)
    # The bars carry their figures, so an axis with no title would add nothing.
    drawing.x_axis.delete, drawing.y_axis.delete = False, not bars.axis_title
    drawing.x_axis.scaling.orientation = "maxMin"
    drawing.y_axis.crosses, drawing.y_axis.majorGridlines = "max", None
    # Bars that do not start at zero would make small differences look large.
    drawing.y_axis.scaling.min = 0
    drawing.series[0].graphicalProperties.solidFill = bars.colour
    hidden = dict.fromkeys(("showLegendKey", "showCatName", "showSerName", "showPercent"), False)
    drawing.dataLabels = DataLabelList(numFmt=None, showVal=True, **hidden)
    drawing.width, drawing.height = bars.centimetres  # type: ignore[assignment]
    return drawing
