"""Official sets of sources, and fetching them whole or not at all."""

import gzip
import zipfile
import zlib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pooch
import requests
import yaml

from popmomentum.errors import InputError
from popmomentum.records.files import file_digest, write_atomically
from popmomentum.records.publishers import RECORDS, source_record

_RETRIES, _TIMEOUT_SECONDS = 3, 60


@dataclass(frozen=True)
class Collection:
    address: str
    roles: dict[str, list[str]]
    settings: dict[str, Any]
    record: dict[str, str]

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
            "migration": ["17100014-eng.zip", "17100015-eng.zip"],
        },
        {"years": {"from": 2001}, "focus": ["Canada"]},
        {
            "publisher": "Statistics Canada",
            "citation": (
                "Statistics Canada, tables 17-10-0005, 17-10-0006, 13-10-0418, 17-10-0014 and 17-10-0015."
            ),
            "licence": "Statistics Canada Open Licence",
        },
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
    record = source_record(folder, file, digest)
    return record and {**record, "files": {file: digest}}


def _download(address: str, file: str, folder: Path) -> None:
    """Into a hidden folder, so that a kill leaves nothing under the file's own name."""

    def checked(url: str, output: str, _: Any) -> None:
        pooch.HTTPDownloader(progressbar=True, timeout=_TIMEOUT_SECONDS, chunk_size=2**16)(url, output, None)
        _check_archive(Path(output), file)

    with TemporaryDirectory(dir=folder, prefix=".partial-") as partial:
        fetcher = pooch.create(
            partial, "", registry={file: None}, urls={file: address + file}, retry_if_failed=_RETRIES
        )
        pooch.get_logger().setLevel("WARNING")
        try:
            Path(fetcher.fetch(file, downloader=checked)).replace(folder / file)
        except (requests.RequestException, ValueError) as error:
            raise InputError(
                f"{address}{file}: could not be fetched in {_RETRIES + 1} tries. {error}"
            ) from None


def _check_archive(path: Path, file: str) -> None:
    """Zip and gzip carry checksums of their content. Pooch tries again after a ValueError."""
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
