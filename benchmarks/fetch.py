"""Gets the public files from their repositories, at pinned commits: python -m benchmarks.fetch [FOLDER ...]"""

import argparse
import io
import os
import subprocess
import sys
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

import hybridfjsp as hf
from benchmarks.conversions import CONVERSIONS
from benchmarks.public import Known, data_folder, digest_of, known

_SECONDS_FOR_GIT = 600


class Source(NamedTuple):
    """The files lie anywhere below `folder`, with one of the `suffixes`."""

    url: str
    commit: str
    folder: str
    suffixes: tuple[str, ...]


_SCHEDULE_OPT = "https://github.com/ScheduleOpt/benchmarks", "79f0edc1a2e95ed0e3cc105e79a6d03910a6d091"
_OS10 = "https://github.com/perfectstrong/os10-projet"
SOURCES = {
    "fjsp-instances": Source(
        "https://github.com/SchedulingLab/fjsp-instances", "350c28ee848aba766f58e1629235915559ba6bab", ".", (".txt",)
    ),
    "ScheduleOpt-assembly": Source(*_SCHEDULE_OPT, "flexible-jobshop/instances/fajsp/BFFMOR2014", (".txt", "")),
    "ScheduleOpt-jobshop": Source(*_SCHEDULE_OPT, "jobshop/instances/text", (".txt", ".zip")),
    "FJSP_AGV_MILP": Source(
        "https://github.com/wangyuting9836/FJSP_AGV_MILP",
        "19b954111c67ab3d28f15e10b1ca8a908a3a98e6",
        "benchmark",
        (".dat",),
    ),
    "JSPLIB": Source(
        "https://github.com/tamy0612/JSPLIB", "eea2b60dd7e2f5c907ff7302662c61812eb7efdf", "instances", ("",)
    ),
    "os10-small": Source(_OS10, "200106c1efb624569a105ff6209a2a3da7adcbc3", "VSProjet/input", (".in",)),
    "os10-large": Source(_OS10, "3e48f7ba79298e063784075198e0dc09a064fa75", "VSProjet/input", (".in",)),
}


class FetchError(Exception):
    pass


class Commit:
    """One commit of a repository. Only its list of files is downloaded at once, and each file when it is asked for."""

    def __init__(self, source: Source, folder: Path) -> None:
        self._source, self._folder = source, folder
        self._git("init", "--quiet", "--bare")
        self._git("remote", "add", "origin", source.url)
        self._git("fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", source.commit)
        listing = self._git("ls-tree", "-r", "-z", "--name-only", source.commit, source.folder).decode()
        self._paths = [PurePosixPath(path) for path in listing.split("\0") if path]

    def content(self, name: str) -> bytes:
        wanted = [f"{name}{suffix}".lower() for suffix in self._source.suffixes]
        path = next((path for path in self._paths if path.name.lower() in wanted), None)
        if path is None:
            raise FetchError(f"{self._source.url} has no {wanted[0]} below {self._source.folder}")
        content = self._git("cat-file", "blob", f"{self._source.commit}:{path}")
        if path.suffix != ".zip":
            return content
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.read(max(archive.infolist(), key=lambda member: member.file_size))

    def _git(self, *arguments: str) -> bytes:
        command, never_ask = ["git", "-C", str(self._folder), *arguments], os.environ | {"GIT_TERMINAL_PROMPT": "0"}
        try:
            done = subprocess.run(command, capture_output=True, timeout=_SECONDS_FOR_GIT, env=never_ask)
        except (OSError, subprocess.TimeoutExpired) as error:
            raise FetchError(f"git did not get {self._source.url}: {error}") from None
        if done.returncode:
            raise FetchError(f"git did not get {self._source.url}: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout


def fetch(files: Sequence[Known], target: Path, sources: Mapping[str, Source] = SOURCES) -> list[str]:
    """Gets the files that are not yet in `target`. One fault stops no other file; all are returned."""
    faults, missing = [], [row for row in files if not (target / row.file).exists()]
    for key in dict.fromkeys(row.source for row in missing):
        with TemporaryDirectory() as scratch:
            try:
                commit = Commit(sources[key], Path(scratch))
            except FetchError as error:
                faults.append(str(error))
                continue
            for row in (row for row in missing if row.source == key):
                try:
                    _save(row, commit, Path(scratch, Path(row.file).name), target / row.file)
                except (FetchError, ValueError, zipfile.BadZipFile) as error:
                    faults.append(f"{row.file}: {error}")
    return faults


def _save(row: Known, commit: Commit, draft: Path, path: Path) -> None:
    """A file is kept only if it is the very shop for which the values were published."""
    if conversion := CONVERSIONS.get(row.folder):
        original = draft.with_suffix(".txt")
        original.write_bytes(commit.content(conversion.original_name(row.name)))
        hf.write(conversion.shop(original, row.name), draft)
    else:
        draft.write_bytes(commit.content(row.name))
    if digest_of(hf.read(draft)) != row.digest:
        raise FetchError("the repository's file is not the shop of the published values")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(draft.read_bytes())


def main() -> None:
    folders = list(dict.fromkeys(row.folder for row in known()))
    parser = argparse.ArgumentParser(prog="python -m benchmarks.fetch", description=__doc__)
    parser.add_argument("folders", nargs="*", metavar="FOLDER", help=f"only these: {', '.join(folders)}")
    chosen = parser.parse_args().folders
    if unknown := set(chosen) - set(folders):
        parser.error(f"there is no folder {unknown.pop()}; choose from {', '.join(folders)}")
    files, target = known(*chosen), data_folder()
    faults = fetch(files, target)
    print(f"{sum((target / row.file).exists() for row in files)} of {len(files)} files are in {target}")
    sys.exit("\n".join([*faults, "Run this again to get only what is missing."]) if faults else 0)


if __name__ == "__main__":
    main()
