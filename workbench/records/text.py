"""From a file on disk to lines of text, whatever its encoding. Worksheets become tabbed lines."""

import codecs
import re
import warnings
import zipfile
from pathlib import Path

from fbcore.errors import InputError
from workbench.records.source import RecordSource

MAX_BYTES = 256 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_RECORDS = {
    b"\xd0\xcf\x11\xe0": "an old or locked Excel workbook; save it as .xlsx or .csv",
    b"\x1f\x8b": "compressed; unpack it first",
    b"version https://git-lfs": "a Git LFS pointer; fetch the data with `git lfs pull`",
}


def read_lines(path: Path, source: RecordSource) -> list[str]:
    try:
        if not path.is_file():
            raise InputError(f"{path}: no such file. Paths are relative to the case file.")
        _check_size(path, path.stat().st_size)
        with path.open("rb") as stream:
            opening = stream.read(32)
        for signature, what in _NOT_RECORDS.items():
            if opening.startswith(signature):
                raise InputError(f"{path}: the file is {what}.")
        if opening.startswith(b"PK\x03\x04"):
            return _worksheet(path, source.sheet)
        text = decode(path.read_bytes(), source.encoding)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    except (UnicodeError, LookupError):
        raise InputError(f"{path}: not text in the expected encoding. Set `encoding`.") from None
    return text.rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def decode(raw: bytes, encoding: str | None = None) -> str:
    """Text by its byte-order mark, else as UTF-16 or UTF-8 where it fits, else as Windows-1252.

    A wrong code page cannot change a digit. It can only spoil a name or a unit, which is then
    not recognised.
    """
    encoding = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), encoding)
    if encoding is None and 4 * raw[:200].count(0) > len(raw[:200]):
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        return raw.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        if encoding:
            raise
        return raw.decode("cp1252", errors="replace")


def _check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path}: {size / 2**20:.0f} MiB is past the limit of {MAX_BYTES // 2**20} MiB for a "
            "record. Keep only the columns and the span of time that you need."
        )


def _worksheet(path: Path, wanted: str | None) -> list[str]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            _check_size(path, sum(member.file_size for member in archive.infolist()))
        with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            sheets = {}
            for sheet in load_workbook(stream, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some writers state a size that cuts rows off
                sheets[sheet.title] = [_tabbed(row) for row in sheet.values]
    except (zipfile.BadZipFile, KeyError, SyntaxError):
        raise InputError(f"{path}: not a sound .xlsx workbook. Save it again.") from None
    if wanted is None:
        pair = re.compile(r"\d\t+[-+]?\d")
        names = [name for name, lines in sheets.items() if any(map(pair.search, lines))]
    else:
        names = [name for name in sheets if name.casefold() == wanted.casefold()]
    if len(names) != 1:
        raise InputError(f"{path}: set `sheet` to the one with the record: {', '.join(sheets)}.")
    return sheets[names[0]]


def _tabbed(row: tuple[object, ...]) -> str:
    return "\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row)
