"""One sheet of a workbook as rows of text: xlsx through openpyxl, which streams, and xls and ods through calamine."""

import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from typing import IO, Any

from forewarn.errors import InputError, suggest
from forewarn.intake import columns
from forewarn.intake.options import Options
from forewarn.intake.questions import QuestionError
from forewarn.intake.read import limits
from forewarn.intake.read.delimited import Row

ZIP, XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Values = Callable[[str], Iterable[Sequence[object]]]  # a sheet's rows, by its title
Choose = Callable[[dict[str, bool], Values], str]


def read_rows(stream: IO[bytes], name: str, size: int, kind: str, options: Options) -> Iterator[Row]:
    choose = partial(_choose_sheet, name, options.sheet, columns.known_names(kind, options))
    try:
        if stream.read(4) == XLS:
            damaged = "is a damaged, very old or encrypted Excel file. Save the table as xlsx or CSV"
            yield from _calamine_rows(stream, f"{name} {damaged}.", choose)
            return
        members = {member.filename: member.file_size for member in zipfile.ZipFile(stream).infolist()}
        limits.check_unpacked(name, size, sum(members.values()), limits.WORKBOOK_BYTES)
        if members.keys() & {"content.xml", "xl/workbook.bin"}:
            yield from _calamine_rows(stream, f"{name} is a damaged workbook, or a document of another kind.", choose)
        elif any(member.startswith("xl/") for member in members):
            yield from _xlsx_rows(stream, name, choose)
        else:
            raise InputError(f"{name} is a zip archive but no workbook. Unpack it, or save it as xlsx.")
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, SyntaxError, EOFError, OSError) as error:
        raise InputError(f"{name} is a damaged workbook. Open it and save it again.") from error


def _calamine_rows(stream: IO[bytes], refusal: str, choose: Choose) -> Iterator[Row]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    def values(title: str) -> Iterable[Sequence[object]]:
        return book.get_sheet_by_name(title).to_python(skip_empty_area=False)

    stream.seek(0)
    try:
        book = CalamineWorkbook.from_filelike(stream)
        title = choose({each.name: each.visible == SheetVisibleEnum.Visible for each in book.sheets_metadata}, values)
        rows = values(title)
    except BaseException as error:
        # A panic in the library's Rust is no Exception, and has no class that can be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise InputError(refusal) from error
        raise
    for number, cells in enumerate(rows, 1):
        yield number, [_cell_text(cell) for cell in cells]


def _xlsx_rows(stream: IO[bytes], name: str, choose: Choose) -> Iterator[Row]:
    import openpyxl  # slow to import, and seldom needed

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs record too small a size
    title = choose(
        {title: sheet.sheet_state == "visible" for title, sheet in sheets.items()}, lambda t: sheets[t].values
    )
    formulas = _formulas(stream, title)
    for number, cells in enumerate(sheets[title].iter_rows(), 1):
        # Either a formatted blank, or a formula that was saved without its result.
        if blanks := [c for c in cells if c.value is None and c.data_type == "n" and hasattr(c, "coordinate")]:
            written = next(found for row, found in formulas if row == number)
            if uncalculated := [cell.coordinate for cell in blanks if cell.coordinate in written]:
                raise InputError(
                    f"{name}, cell {uncalculated[0]}: the formula was saved without its result. "
                    "Open the workbook in a spreadsheet and save it again."
                )
        yield number, [_cell_text(cell.value, cell.number_format or "") for cell in cells]


def _formulas(stream: IO[bytes], title: str) -> Iterator[tuple[int, set[str]]]:
    """Each row's cells that hold a formula. The workbook is read this second time only if it is asked."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        sheet: Any = openpyxl.load_workbook(stream, read_only=True)[title]
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        yield number, {cell.coordinate for cell in cells if cell.data_type == "f"}


def _choose_sheet(name: str, wanted: str | None, known: set[str], visible: dict[str, bool], values: Values) -> str:
    if wanted:
        for number, title in enumerate(visible, 1):
            if wanted.casefold() in (title.casefold(), str(number)):
                return title
        raise InputError(f"{name} has no sheet '{wanted}'. {suggest(wanted, visible)}")

    def has_header(title: str) -> bool:
        opening = islice(values(title), limits.OPENING_ROWS)
        return any(columns.count_known(map(str, row), known) > 1 for row in opening)

    filled = [title for title in visible if visible[title] and any(any(row) for row in values(title))]
    filled = list(filter(has_header, filled)) or filled
    if len(filled) > 1:
        answers = {f"Read {title}": Options(sheet=title) for title in filled}
        raise QuestionError(
            name, f"there are several sheets ({', '.join(filled)}).", answers, "Choose one with --sheet."
        )
    if not visible:
        raise InputError(f"{name} is empty. Export it again.")
    return (filled or list(visible))[0]


def _cell_text(value: object, shown_as: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        timed = value.time() != time() or "h" in shown_as.lower()
        return value.isoformat() if timed else value.date().isoformat()
    if isinstance(value, timedelta) and value >= timedelta():
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if isinstance(value, float) and abs(value) >= 1e15:
        return f"{value:.14E}"  # a spreadsheet keeps 15 digits, and this form shows that the rest are lost
    # A format such as 000 is how a spreadsheet shows the id 007.
    number = str(int(value)).zfill(len(shown_as) if set(shown_as) == {"0"} else 0) if value % 1 == 0 else str(value)
    return number + next((f" {sign}" for sign in "£€" if sign in shown_as), "")
