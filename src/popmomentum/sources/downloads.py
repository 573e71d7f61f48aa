"""Official sets of sources, and fetching them whole or not at all."""

import gzip
import time
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from email.utils import parsedate_to_datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pooch
import requests
import yaml

from popmomentum.errors import InputError
from popmomentum.records.files import file_digest, write_atomically
from popmomentum.records.publishers import RECORDS, find_source_record

_TRIES, _TIMEOUT_SECONDS, _LONGEST_WAIT_SECONDS = 4, 60, 300


@dataclass(frozen=True)
class Collection:
    address: str
    roles: dict[str, list[str]]
    settings: dict[str, Any]
    record: dict[str, str]
    options: dict[str, dict[str, Any]] = field(default_factory=dict)  # by file

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(file for files in self.roles.values() for file in files))


_INDICATORS = "WPP2024_Demographic_Indicators_Medium.csv.gz"
COLLECTIONS = {
    "canada": Collection(
        "https://www150.statcan.gc.ca/n1/tbl/csv/",
        {
            "population": ["17100005-eng.zip"],
            "mortality": ["17100006-eng.zip"],
            "fertility": ["13100418-eng.zip"],
            "migration": ["17100014-eng.zip", "17100015-eng.zip", "17100022-eng.zip"],
        },
        {"years": {"from": 2001}, "focus": ["Canada"]},
        {
            "publisher": "Statistics Canada",
            "citation": (
                "Statistics Canada, tables 17-10-0005, 17-10-0006, 13-10-0418, 17-10-0014, 17-10-0015 and "
                "17-10-0022."
            ),
            "licence": "Statistics Canada Open Licence",
        },
        # A system of regions needs every region's rates, and Yukon's fertility ends in 2016.
        {"17100022-eng.zip": {"years": {"to": 2016}}},
    ),
    "wpp": Collection(
        "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/",
        {
            "population": ["WPP2024_PopulationByAge5GroupSex_Medium.csv.gz"],
            "mortality": ["WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz"],
            "fertility": ["WPP2024_Fertility_by_Age5.csv.gz"],
            "sex_ratio_at_birth": [_INDICATORS],
            "migration": [_INDICATORS],
        },
        {"years": {"to": 2023}, "focus": ["World"], "on_invalid": "skip"},
        {
            "publisher": "United Nations, Population Division",
            "citation": (
                "United Nations, Department of Economic and Social Affairs, Population Division (2024). "
                "World Population Prospects 2024."
            ),
            "licence": "CC BY 3.0 IGO",
        },
    ),
}


def fetch(collection: Collection, folder: Path, mirror: str | None, refresh: bool) -> None:
    """Publishers revise their files and print no checksums, so each is recorded when it first arrives."""
    folder.mkdir(parents=True, exist_ok=True)
    address = f"{mirror.rstrip('/')}/" if mirror else collection.address
    records = {file: _record_of(folder, file) for file in collection.files}
    for file in collection.files:
        if records[file] and not refresh:
            continue
        if (folder / file).exists() and not refresh:
            raise InputError(f"{folder / file}: it is not the file that was fetched. --refresh replaces it.")
        _download(address, file, folder)
        about = {**collection.record, "address": address + file, "retrieved": date.today().isoformat()}
        records[file] = {**about, "files": {file: file_digest(folder / file)}}
        write_atomically(
            folder / RECORDS, yaml.safe_dump([each for each in records.values() if each]), folder
        )


def _record_of(folder: Path, file: str) -> dict[str, Any] | None:
    if not (folder / file).is_file():
        return None
    digest = file_digest(folder / file)
    record = find_source_record(folder, file, digest)
    return record and {**record, "files": {file: digest}}


def _download(address: str, file: str, folder: Path) -> None:
    """Into a hidden folder, so that a kill leaves nothing under the file's own name."""
    download = pooch.HTTPDownloader(progressbar=True, timeout=_TIMEOUT_SECONDS, chunk_size=2**16)
    with TemporaryDirectory(dir=folder, prefix=".partial-") as partial:
        for tries in range(1, _TRIES + 1):
            try:
                download(address + file, str(Path(partial, file)), None)
                _check_archive(Path(partial, file), file)
                Path(partial, file).replace(folder / file)
                return
            except (requests.RequestException, ValueError) as error:
                wait = _wait_after(error, tries)
                if wait is None or wait > _LONGEST_WAIT_SECONDS or tries == _TRIES:
                    asked = (
                        f" The server asks for {wait:.0f} s before the next." if wait and wait > tries else ""
                    )
                    count = "1 try" if tries == 1 else f"{tries} tries"
                    raise InputError(
                        f"{address}{file}: could not be fetched in {count}. {error}{asked}"
                    ) from None
                time.sleep(wait)


def _wait_after(error: Exception, tries: int) -> float | None:
    """The seconds before another try; None if it would get the same answer, as after a 404."""
    response = getattr(error, "response", None)
    if response is None:
        return tries
    if response.status_code < 500 and response.status_code not in (408, 425, 429):
        return None
    asked = response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, TypeError):
        return (
            int(asked)
            if asked.isdecimal()
            else max(parsedate_to_datetime(asked).timestamp() - time.time(), 0)
        )
    return tries


def _check_archive(path: Path, file: str) -> None:
    """Zip and gzip carry checksums of their content."""
    try:
        if file.endswith(".zip"):
            with zipfile.ZipFile(path) as archive:
                if archive.testzip():
                    raise zipfile.BadZipFile("its checksum is wrong")
        else:
            with gzip.open(path) as stream:
                if not sum(map(len, iter(lambda: stream.read(2**24), b""))):
                    raise EOFError("it is empty")
    except (zipfile.BadZipFile, gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise ValueError(f"What arrived is damaged: {error}.") from None
