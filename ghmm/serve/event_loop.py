"""What every small request asks of the event loop. Under asyncio it is asked directly, which is faster."""

import asyncio
from collections.abc import Awaitable, Callable

import anyio
from anyio.lowlevel import current_token

Event = asyncio.Event | anyio.Event


def _asyncio_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop() if asyncio.current_task() else None
    except RuntimeError:
        return None


async def within(seconds: float, work: Awaitable[None]) -> None:
    """Awaits `work`, or raises TimeoutError."""
    if _asyncio_loop():
        async with asyncio.timeout(seconds):
            await work
    else:
        with anyio.fail_after(seconds):
            await work


def new_event() -> tuple[Event, Callable[..., object]]:
    """An event, and the function by which another thread has a callback run in this loop.

    That is not anyio.from_thread, which waits for the call, and so for ever if the loop stops meanwhile.
    """
    if loop := _asyncio_loop():
        return asyncio.Event(), loop.call_soon_threadsafe
    return anyio.Event(), current_token().native_token.run_sync_soon  # type: ignore[attr-defined]
