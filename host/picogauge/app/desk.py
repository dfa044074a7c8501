"""What the server holds while it runs: the folder, the instrument and the work under way."""

import threading
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

from fastapi import Depends
from starlette.requests import HTTPConnection

from ..connection import Connection
from ..errors import PicogaugeError
from .cable import Cable
from .catalogue import Catalogue
from .folder import Folder
from .hydrographs import Hydrographs
from .jobs import Job, Work
from .open_recording import OpenRecording
from .preferences import Preferences
from .site_visits import SiteVisits

CLOSING_S = 30  # for a job to close its files


class Desk:
    def __init__(self, root: Path, given_port: str | None = None) -> None:
        self.folder, self.cable = Folder(root), Cable()
        self.preferences = Preferences(self.folder.root)
        self.catalogue = Catalogue(self.folder, self.preferences)
        self.sites, self.hydrographs = SiteVisits(self.folder, self.catalogue), Hydrographs()
        self.open_recording = OpenRecording()
        self.given_port = given_port
        self.jobs: dict[str, Job] = {}  # the latest of each kind
        self.recorded: Mapping[str, object] | None = None  # the newest row, while a recording runs
        self.writing = threading.Lock()  # for whatever reads a file in order to write one

    @property
    def system(self) -> str | None:
        """The units that gaugings are shown in: metric or us, or None for those that each was made in."""
        return self.preferences.system

    def start(self, kind: str, title: str, work: Work) -> Job:
        with self.writing:
            if (other := self.jobs.get(kind)) and other.state == "running":
                raise PicogaugeError(f"'{other.title}' is still under way")
            self.jobs[kind] = job = Job(title, work, self.folder.explain)
        job.thread.start()
        return job

    def start_with_instrument(
        self, kind: str, title: str, work: Callable[[Job, Connection], object], hurried: bool = False
    ) -> Job:
        def holding(job: Job) -> object:
            with self.cable.hurried() if hurried else nullcontext(), self.cable.use() as instrument:
                return work(job, instrument)

        with self.cable.use():  # if it is absent or busy, say so now
            return self.start(kind, title, holding)

    def attach(self, port: str) -> Job:
        def work(job: Job) -> None:
            self.cable.attach(port)
            if job.stop.is_set():
                self.cable.detach()

        return self.start("connect", "Connecting", work)

    def close(self) -> None:
        for job in self.jobs.values():
            job.cancel()
        for job in self.jobs.values():
            job.thread.join(CLOSING_S)
        self.cable.detach()


def _desk(connection: HTTPConnection) -> Desk:
    return connection.app.state.desk


TheDesk = Annotated[Desk, Depends(_desk)]
