"""The site that a request names."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from fastapi import Depends

from .desk import Desk, TheDesk
from .folder import safe_name
from .site_files import SiteFiles
from .site_visits import Site

if TYPE_CHECKING:
    from ..rating.stored import Rating


@dataclass
class OpenSite:
    site: Site
    files: SiteFiles
    system: str  # the user's choice, or else the units of its latest visit

    @staticmethod
    def on(desk: Desk, site: Site) -> "OpenSite":
        files = SiteFiles(desk.folder, site.name, site.spellings())
        return OpenSite(site, files, desk.system or site.entries[-1].gauged_in)

    def rating(self) -> "Rating":
        return self.files.rating(self.system)

    def download_name(self, ending: str) -> str:
        return safe_name(f"{self.site.name or 'site'} {ending}")


def _named(site: str, desk: TheDesk) -> OpenSite:
    return OpenSite.on(desk, desk.sites.find(site))


TheSite = Annotated[OpenSite, Depends(_named)]
