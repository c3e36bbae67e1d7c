"""CSV, TSV and text logs. The top is studied line by line; pandas' C parser reads the body."""

import codecs
import io
import re
import warnings
from collections import Counter
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from mmsim._errors import InputError
from mmsim._readers import dialect
from mmsim._readers.cells import decimal_mark, parse_number
from mmsim._readers.header import SAMPLE_ROWS, Head, Row, find_head
from mmsim._readers.table import Options, Table, name_rows
from mmsim._readers.text import decode

MAX_COLUMNS = 50_000

_SAMPLE_BYTES = 1 << 18
_COMMENT_LINE = re.compile(rf"\n{dialect.COMMENT}[^\n]*".encode())
_PAIR = re.compile(
    r"\b([A-Za-z][\w()\[\]]*) ?(?:= ?|: )([-+]?[\d.][\w.+-]*(?: ?dBm?\b)?|-?inf|nan)"
)


def read_delimited(raw: bytes, path: Path, options: Options) -> Table:
    content, notes = _as_utf8(raw, path, options.encoding)
    content = _row_as_column(content, notes)
    first, last = options.rows or (1, None)
    lines = _top_lines(content, first, last)
    studied = [line for number, line in lines.items() if number >= first]
    separator = dialect.find_separator(studied, options.decimal, str(path))
    rows = dialect.split(lines, separator)
    head = find_head(rows, first)
    table = Table(str(path), pd.DataFrame(), options, notes=notes)

    is_log = 2 * sum(bool(_PAIR.search(line)) for line in studied) > len(studied)
    if is_log and (head is None or head.header is None):
        _read_pairs(table, content, first, last)
    elif head is None:
        where = f"rows {first}-{last}" if last else f"its first {SAMPLE_ROWS} rows"
        raise table.error(f"there are no numbers in {where}. Check the file and the export.")
    else:
        body = [row for row in rows if row.number >= head.start and row.texts and not row.comment]
        is_from_r = lines[head.start].startswith('"1"')
        width = _name_columns(table, head, body, separator, is_from_r)
        _choose_decimal(table, body, separator)
        _read_body(table, content, head.start, last, separator, width)
    table.tidy()
    return table


def _as_utf8(raw: bytes, path: Path, encoding: str | None) -> tuple[bytes, list[str]]:
    """The content as UTF-8. Plain ASCII, as large files are, needs no second copy."""
    top = raw[:_SAMPLE_BYTES]
    is_plain = not re.search(rb"\0|\r[^\n]", top) and not raw.endswith(b"\x1a")
    if is_plain and (plain := raw.removeprefix(codecs.BOM_UTF8)).isascii():
        decode(top, path, encoding)
        content, notes = plain, list[str]()
    else:
        text, notes = decode(raw, path, encoding)
        content = text.encode(errors="replace")
    if b"\x1b" in top:
        content = re.sub(rb"\x1b\[[\d;]*m", b"", content)
    if b"\0" in content:
        raise InputError(f"{path}: it holds zero bytes, so it is damaged. Export it again.")
    return content, notes


def _row_as_column(content: bytes, notes: list[str]) -> bytes:
    """Turn a file that is one long row of numbers, as a row vector is saved."""
    if 0 <= content.find(b"\n") < len(content) - 5:
        return content
    for separator in (b"\t", b";", b",", b" "):
        if content.count(separator) > 3 and re.match(rb"\s*[-+]?[\d.]", content):
            notes.append("The file is one row of values. It was read as a column.")
            cells = b" ".join(content.split()) if separator == b" " else content.strip()
            return cells.replace(separator, b"\n")
    return content


def _top_lines(content: bytes, first: int, last: int | None) -> dict[int, str]:
    """By number: the file's first lines, and those around line `first`."""
    lines, studied, size = {}, 0, 0
    for number, raw in enumerate(islice(io.BytesIO(content), last), 1):
        if number <= 50 or number >= first - 50:
            lines[number] = line = raw.decode().rstrip("\r\n")
            if number >= first and line.strip() and not dialect.is_comment(line):
                studied, size = studied + 1, size + len(line)
        if studied >= SAMPLE_ROWS or (studied >= 5 and size > _SAMPLE_BYTES):
            break
    return lines


def _name_columns(
    table: Table, head: Head, body: list[Row], separator: str, is_from_r: bool
) -> int:
    """Name the columns, and return the number of fields. R gives its row numbers no name."""
    table.names, table.units = head.names, head.units
    table.notes += head.notes
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    if width > MAX_COLUMNS:
        raise table.error(f"{width:,} columns are over the limit of {MAX_COLUMNS:,}. Save as NPY.")
    if head.header is None:
        return max(width, len(body[0].cells))
    named = len(head.header.cells)
    if named == width - 1 and is_from_r:
        table.names = {column + 1: name for column, name in head.names.items()}
        return width
    if separator == "," and 2 * sum(max(row.texts) >= named for row in body) > len(body):
        raise table.error(
            f"row {body[0].number} has {width} fields, but the header in row {head.header.number} "
            f"has {named}. If commas are also decimal marks, save the file with semicolons."
        )
    return max(width, named)


def _choose_decimal(table: Table, body: list[Row], separator: str) -> None:
    cells = [str(cell) for row in body for cell in row.cells]
    table.decimal = table.options.decimal or decimal_mark(cells)
    commas = any("," in cell and parse_number(cell) for cell in cells)
    if table.decimal is None and commas and separator == ";":
        table.decimal = ","
    if table.decimal == ",":
        table.notes.append("The decimal mark is a comma.")


def _read_body(
    table: Table, content: bytes, start: int, last: int | None, separator: str, width: int
) -> None:
    stream = io.BytesIO(content)
    offset = sum(map(len, islice(stream, start - 1)))
    end = len(content) if last is None else offset + sum(map(len, islice(stream, last - start + 1)))
    body, comments = _blank_comments(content, offset, end)
    if body is not None:
        content, offset = body, 0
    stream = io.BytesIO(content)
    stream.seek(offset)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            cells = pd.read_csv(
                stream,
                sep=r"\s+" if separator == dialect.SPACES else separator,
                decimal="," if table.decimal == "," != separator else ".",
                header=None,
                names=range(width),
                skipinitialspace=True,
                skip_blank_lines=False,
                on_bad_lines="warn",
            )
        except pd.errors.ParserError as error:
            raise table.error(_parser_problem(error, start)) from None
    if not isinstance(cells.index, pd.RangeIndex) or cells.index.start or cells.index.step != 1:
        raise table.error(f"row {start} has more fields than the header. Quote text with commas.")

    too_long = [int(n) - 1 for w in caught for n in re.findall(r"line (\d+)", str(w.message))]
    cells.index = pd.RangeIndex(start, start + len(cells) + len(too_long)).delete(too_long)
    if too_long:
        rows = name_rows(np.add(too_long, start))
        table.warnings.append(f"Skipped {rows}: more than the table's {width} fields.")
    tail = content[-_SAMPLE_BYTES:]
    blank_lines = max(0, tail[len(tail.rstrip()) :].count(b"\n") - 1)
    table.cells = cells.iloc[: len(cells) - blank_lines]
    if comments:
        table.notes.append(f"Skipped {name_rows(np.add(comments, start))}: comments.")
        blank = table.cells.isna().all(axis=1) & table.cells.index.isin(np.add(comments, start))
        table.cells = table.cells[~blank]


def _blank_comments(content: bytes, start: int, end: int) -> tuple[bytes | None, list[int]]:
    """The body with its comments emptied, and their lines from 0. None if no copy is needed."""
    marked = any(content.find(mark, start, end) >= 0 for mark in (b"#", b"%", b"/"))
    if not (marked and _COMMENT_LINE.search(content, start, end)):
        return (None if end == len(content) else content[start:end]), []
    lines, line, at = [], 0, start
    for comment in _COMMENT_LINE.finditer(content, start, end):
        line += content.count(b"\n", at, comment.end())
        at = comment.end()
        lines.append(line)
    return _COMMENT_LINE.sub(b"\n", memoryview(content)[start:end]), lines


def _parser_problem(error: Exception, start: int) -> str:
    if quote := re.search(r"inside string starting at row (\d+)", str(error)):
        return f"row {start + int(quote[1])} opens a quote that never closes. Close or remove it."
    return "its rows do not form a table. Save it as CSV, with a header row."


def _read_pairs(table: Table, content: bytes, first: int, last: int | None) -> None:
    """A log of lines such as `t=0.1 ue=3 sinr=12.5 dB`. Each key becomes a column."""
    lines = enumerate(map(bytes.decode, islice(io.BytesIO(content), first - 1, last)), first)
    records = {n: dict(_PAIR.findall(line)) for n, line in lines if not dialect.is_comment(line)}
    records = {number: record for number, record in records.items() if record}
    cells = pd.DataFrame(list(records.values()), index=list(records))
    table.names = dict(enumerate(cells.columns))
    table.cells = cells.set_axis(range(cells.shape[1]), axis=1)
    table.notes.append("Read as a log of name=value pairs. Lines without one were skipped.")
