"""What the app keeps of a site: what the user has chosen for it, and its rating. docs/formats.md is the reference."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel, Field, ValidationError

from ..errors import PicogaugeError
from ..files import saving
from ..gauging.site_name import site_key
from ..rating.visits import RatingChoices
from .folder import Folder, safe_name
from .site_visits import Site

if TYPE_CHECKING:
    from ..rating.stored import Rating

Stage = Annotated[float, Field(gt=-1e5, lt=1e5)]


class Chosen(BaseModel):
    format: Literal["picogauge-site"] = "picogauge-site"
    version: Literal[1] = 1
    site: str = ""
    zero_flow_m: Stage | None = None
    breaks_m: list[Stage] = []
    segments: int | None = None
    shift_times: list[str] | None = None
    left_out: dict[str, str] = {}  # the reason, by the visit's key
    record: str | None = None  # of stage, by its file's name
    fitted_to: str = ""  # the `basis` of the rating

    def for_fit(self, site: Site) -> RatingChoices:
        keys = [entry.key for entry in site.entries]
        reasons = {number: self.left_out[key] for number, key in enumerate(keys, 1) if key in self.left_out}
        return RatingChoices(site.name, self.zero_flow_m, self.breaks_m, self.segments, reasons, self.shift_times)

    def basis(self, site: Site) -> str:
        """It changes when a visit comes, goes, is corrected or is left out."""
        lines = (
            f"{one.key} {one.visit.time} {one.visit.stage_m:.6g} {one.visit.discharge_m3_s:.6g} "
            + self.left_out.get(one.key, "")
            for one in site.entries
        )
        return _digest("\n".join(lines))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]


def _stem(key: str) -> str:
    """The digest keeps apart two sites whose names give one file's name."""
    return f"{safe_name(key[:40].replace('.', '_'))} {_digest(key)}"


def _stem_in_use(shelf: Path, site: str, spellings: Iterable[str]) -> str:
    """Earlier releases kept a name's spaces, so each spelling may have files. Those that were written last serve."""
    own = _stem(site_key(site))
    stems = {own, *(_stem(name.casefold()) for name in (site, *spellings))}
    files = [(shelf / (stem + ending), stem) for stem in stems for ending in (".json", ".rating.json")]
    written = [(path.stat().st_mtime_ns, stem) for path, stem in files if path.exists()]
    return max(written)[1] if written else own


class SiteFiles:
    def __init__(self, folder: Folder, site: str, spellings: Iterable[str] = ()) -> None:
        """`spellings` are the names that its visits give it."""
        self._site, shelf = site, folder.shelf("sites")
        stem = _stem_in_use(shelf, site, spellings)
        self._chosen, self._rating = shelf / f"{stem}.json", shelf / f"{stem}.rating.json"
        self.flows = shelf / f"{stem}.discharge.csv"

    def chosen(self) -> Chosen:
        if not self._chosen.exists():
            return Chosen()
        try:
            return Chosen.model_validate_json(self._chosen.read_bytes())
        except ValidationError:
            raise PicogaugeError(
                f"{self._chosen}: the site's choices are damaged, or of a later release; "
                "mend the file, or move it out of the folder “sites”"
            ) from None

    def choose(self, chosen: Chosen) -> None:
        saving.write(self._chosen, chosen.model_copy(update={"site": self._site}).model_dump_json(indent=1) + "\n")

    def has_rating(self) -> bool:
        return self._rating.exists()

    def rating(self, system: str) -> "Rating":
        """With its doubts in these units."""
        from ..rating.checks import reworded
        from ..rating.stored import Rating

        if not self.has_rating():
            raise PicogaugeError("this site has no rating yet; fit one first")
        return reworded(Rating.load(self._rating), system)

    def keep(self, rating: "Rating", chosen: Chosen) -> None:
        rating.save(self._rating)
        self.choose(chosen)
