"""A kiosk's interrupted tests. Only the same code can go on with one, so nobody sees another's."""

from app.screens.guided import recovery
from app.screens.history.salvage import salvage
from app.storage import journal
from app.storage.journal import Header, Journal


async def sort_out() -> dict[str, Header]:
    """Keep those that cannot go on as unfinished, and give the others by participant code."""
    headers, _elsewhere = await journal.survey()
    waiting: dict[str, Header] = {}
    for header in headers:
        if header.kiosk and _in_time(header):
            waiting.setdefault(header.state["person"], header)
        elif header.kiosk:
            await salvage(header)
    return waiting


async def take_up(header: Header) -> tuple[Journal, list[bytes]] | None:
    return await journal.claim(header.id) if _in_time(header) else None


def _in_time(header: Header) -> bool:
    return recovery.can_resume(header.state, header.away_s())
