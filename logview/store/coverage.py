"""What the counts on the screen are counts of."""

from logview.event import rfc3339
from logview.store.view.view import View

_WORTH_TELLING = 2**20  # bytes left to search


def size_text(size: int) -> str:
    unit, name = next((u, n) for u, n in ((1e9, "GB"), (1e6, "MB"), (0, "kB")) if size >= u)
    return f"{size / (unit or 1e3):,.{int(size < 10 * unit)}f} {name}"


def coverage(view: View) -> str:
    """Empty when the ring holds all that there is."""
    ring, search = view.ring, view.search
    is_whole = view.is_whole
    if not is_whole and any(track.older.is_on_demand for track in ring.tracks):
        return _in_time(view)
    if view.query and (view.is_searching or not view.is_settled):
        done, total = search.coverage()
        if total - done > _WORTH_TELLING:
            return f"searching, {_share(done, total)}"
    if any(track.loss for track in ring.tracks):
        return ": ".join(filter(None, ("older lines are gone", ring.spool.trouble)))
    if is_whole and any(track.stream.is_only_the_end for track in ring.tracks):
        return "remote: only the end"
    if is_whole:
        has_searched = view.query and view.reaches_outside
        total = search.coverage()[1] if has_searched else 0
        is_in_bytes = total and not any(track.older.is_on_demand for track in ring.tracks)
        return f"searched all {size_text(total)}" if is_in_bytes else ""
    share, newest = _share(*search.coverage()), "" if search.edge(True, True) else "newest "
    if view.query:
        return f"searched {newest}{share}"
    return f"loading, {share}" if newest and ring.is_filling else f"{newest or 'part: '}{share}"


def _share(done: int, total: int) -> str:
    return f"{min(99, 100 * done // max(1, total)) or '<1'}% of {size_text(total)}"


def _in_time(view: View) -> str:
    """A server does not say how many bytes it holds."""
    first, last = view.search.edge(False), view.search.edge(True, True)
    limits = [
        f"{word} {rfc3339(edge.key)[5:19].replace('T', ' ')}"
        for word, edge in (("from", first), ("to", last))
        if edge and abs(edge.key) < 2**63 - 1
    ]
    doing = "searching, " if view.is_searching else "" if view.is_settled else "loading, "
    return (doing + " ".join([*limits, "UTC"] if limits else ())).removesuffix(", ")
