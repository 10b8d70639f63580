"""Sets a sheet up for A4 paper, and marks its rows."""

from typing import Any, NamedTuple

from hybridfjsp.io.tables.sheets.sheet import Rows, column_letters

_MOST_BREAKS = 1000  # Excel allows no more
_WIDEST_UPRIGHT = 95  # letters


class Printout(NamedTuple):
    """Only the first `columns` and `rows` are printed, and each new value in the column `page_per` starts a page.

    A time of day shows its `seconds` only on request, but always keeps them.
    The rest are headings: of the columns whose cells are `alerts`, and of the one whose `state` makes
    a row bold ("running") or grey ("done").
    """

    title: str
    seconds: bool = False
    page_per: int | None = None
    columns: int | None = None
    rows: int | None = None
    alerts: tuple[str, ...] = ()
    state: str | None = None
    hidden: tuple[int, ...] = ()  # columns


def set_up_pages(sheet: Any, rows: Rows, printout: Printout) -> None:
    from openpyxl.worksheet.page import PageMargins
    from openpyxl.worksheet.pagebreak import Break

    letters = [column_letters(index) for index in range(len(rows[0]))]
    printed, last = letters[: printout.columns], printout.rows or len(rows)
    for index in printout.hidden:
        sheet.column_dimensions[letters[index]].hidden = True
    columns = (sheet.column_dimensions[letter] for letter in printed)
    is_wide = sum(column.width for column in columns if not column.hidden) > _WIDEST_UPRIGHT
    sheet.page_setup.paperSize, sheet.page_setup.orientation = 9, "landscape" if is_wide else "portrait"
    sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.75, bottom=0.65, header=0.35, footer=0.3)
    sheet.print_options.gridLines = True
    sheet.print_area = f"A1:{printed[-1]}{last}"
    title = "".join(filter(str.isprintable, printout.title))
    sheet.oddHeader.left.text = title[-100:].replace("&", "&&")  # a single one begins a code
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
    sheet.auto_filter.ref = f"A1:{letters[-1]}{len(rows)}"
    if (column := printout.page_per) is not None:
        starts = [number for number in range(2, last) if rows[number][column] != rows[number - 1][column]]
        for number in starts[:_MOST_BREAKS]:
            sheet.row_breaks.append(Break(id=number))


def mark_rows(sheet: Any, rows: Rows, printout: Printout) -> None:
    """By rules, so that the marks follow an edit, and a long list needs no style for each cell."""
    from openpyxl.formatting.rule import Rule
    from openpyxl.styles import Font
    from openpyxl.styles.differential import DifferentialStyle

    def mark(cells: str, condition: str, font: Font) -> None:
        sheet.conditional_formatting.add(cells, Rule("expression", dxf=DifferentialStyle(font), formula=[condition]))

    for index, heading in enumerate(rows[0] if len(rows) > 1 else ()):
        letter = column_letters(index)
        if heading in printout.alerts:
            mark(f"{letter}2:{letter}{len(rows)}", f'{letter}2<>""', Font(bold=True, color="C44E00"))
        if heading == printout.state:
            body = f"A2:{column_letters(len(rows[0]) - 1)}{len(rows)}"
            mark(body, f'${letter}2="running"', Font(bold=True))
            mark(body, f'${letter}2="done"', Font(color="7D8694"))
