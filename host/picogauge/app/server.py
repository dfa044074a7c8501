"""Putting the app together, and running it."""

import asyncio
import mimetypes
import signal
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import uvicorn
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from fastapi.staticfiles import StaticFiles

from ..errors import PicogaugeError
from .address import Address
from .desk import Desk
from .guard import Guard
from .replies import Json
from .routes import (
    aligning,
    building,
    files,
    gaugings,
    handheld,
    hydrograph,
    instrument,
    live,
    planning,
    probe,
    recordings,
    sheets,
    sites,
    status,
    tunnel,
    wakes,
)

if TYPE_CHECKING:
    from fastapi.telemetry import TelemetryConfig

_PAGES = (
    status,
    files,
    sheets,
    gaugings,
    sites,
    hydrograph,
    probe,
    tunnel,
    aligning,
    wakes,
    live,
    recordings,
    planning,
    instrument,
    building,
    handheld,
)
ROUTERS = [page.router for page in _PAGES]
# Later versions of FastAPI can be told by the environment to export traces. Earlier ones ignore this.
NO_TELEMETRY: "TelemetryConfig" = {"auto_configure": False, "tracing": False, "metrics": False, "logs": False}


def build(desk: Desk) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await asyncio.to_thread(desk.close)

    def refuse(request: Request, error: Exception) -> Response:
        if isinstance(error, RequestValidationError):
            text = "; ".join(f"{fault['loc'][-1]}: {fault['msg'].lower()}" for fault in error.errors())
        else:
            text = desk.folder.explain(error)
        status = 400 if isinstance(error, PicogaugeError | OSError | RequestValidationError) else 500
        if request.headers.get("sec-fetch-mode") == "navigate":  # a report's own tab
            return PlainTextResponse(text, status)
        return Json({"error": text}, status)

    mimetypes.add_type("text/javascript", ".js")  # a Windows registry may say otherwise
    app = FastAPI(lifespan=lifespan, openapi_url=None, telemetry=NO_TELEMETRY)
    app.state.desk = desk
    for kind in (PicogaugeError, OSError, RequestValidationError, Exception):
        app.add_exception_handler(kind, refuse)
    for router in ROUTERS:
        app.include_router(router, prefix="/api")
    app.mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True))
    return app


def serve(address: Address, folder: Path, port: str | None) -> None:
    """Until Ctrl-C, or its terminal closes. Work that is under way is then stopped, and its files are closed."""
    desk = Desk(folder, port)
    guarded = Guard(build(desk), address.port, address.token)
    if port:
        desk.attach(port)
    config = uvicorn.Config(
        guarded, log_level="error", proxy_headers=False, ws_per_message_deflate=False, timeout_graceful_shutdown=3
    )
    server = uvicorn.Server(config)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as nohup has it
        signal.signal(signal.SIGHUP, lambda *_: setattr(server, "should_exit", True))
    server.run([address.socket])
