"""Files in and out of the user's folder."""

import asyncio
import io
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Body, Request
from fastapi.responses import FileResponse
from pydantic import NonNegativeInt, TypeAdapter, ValidationError

from ...errors import PicogaugeError
from ...files.source import MAX_FILE_BYTES
from .. import runs
from ..desk import TheDesk
from ..folder import Shelf
from ..replies import Json

router = APIRouter(prefix="/files/{shelf}")
_SIZES = TypeAdapter(list[tuple[str, NonNegativeInt]])


async def body(request: Request, name: str) -> bytes:
    """An upload, refused as soon as it passes the readers' limit."""
    content = bytearray()
    async for chunk in request.stream():
        content += chunk
        if max(len(content), int(request.headers.get("content-length", 0))) > MAX_FILE_BYTES:
            raise PicogaugeError(f"{name}: the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    return bytes(content)


@router.put("")
async def upload(shelf: Shelf, name: str, request: Request, desk: TheDesk) -> Json:
    content = await body(request, name)

    def keep() -> str:
        with desk.writing:
            return desk.folder.keep(shelf, name, content).name

    return Json({"name": await asyncio.to_thread(keep)})


@router.put("/batch")
async def upload_batch(shelf: Shelf, request: Request, desk: TheDesk) -> Json:
    """Many small files, which one by one would be slow: a line of JSON with each one's name and size, then them."""
    line, _, contents = (await body(request, "the files")).partition(b"\n")
    try:
        sizes = _SIZES.validate_json(line)
    except ValidationError:
        sizes = None
    if sizes is None or sum(size for _, size in sizes) != len(contents):
        raise PicogaugeError("the files did not arrive whole; add them again")

    def keep() -> list[str]:
        stream = io.BytesIO(contents)
        with desk.writing:
            return [desk.folder.keep(shelf, name, stream.read(size)).name for name, size in sizes]

    return Json({"names": await asyncio.to_thread(keep)})


@router.get("")
def listing(shelf: Shelf, desk: TheDesk) -> Json:
    found = [(path.name, path.stat()) for path in desk.folder.files(shelf)]
    return Json(
        [
            {"name": name, "bytes": stat.st_size, "time": datetime.fromtimestamp(stat.st_mtime).isoformat()}
            for name, stat in found
        ]
    )


@router.get("/content")
def content(shelf: Shelf, name: str, desk: TheDesk) -> FileResponse:
    return FileResponse(desk.folder.find(shelf, name), media_type="application/octet-stream", filename=name)


@router.delete("")
def remove(shelf: Shelf, name: str, desk: TheDesk) -> None:
    with desk.writing:
        runs.remove(desk.folder, shelf, name)


@router.post("/rename")
def rename(shelf: runs.RunShelf, name: str, new_name: Annotated[str, Body(embed=True)], desk: TheDesk) -> Json:
    with desk.writing:
        return Json({"name": runs.rename(desk.folder, shelf, name, new_name).name})
