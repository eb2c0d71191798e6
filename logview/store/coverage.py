"""What the counts on the screen are counts of."""

from logview.event import rfc3339
from logview.store.view.view import View


def size_text(size: int) -> str:
    unit, name = next((u, n) for u, n in ((1e9, "GB"), (1e6, "MB"), (0, "kB")) if size >= u)
    return f"{size / (unit or 1e3):,.{int(size < 10 * unit)}f} {name}"


def coverage(view: View) -> str:
    """Empty when the ring holds all that there is."""
    ring, search = view.ring, view.search
    if not view.is_whole and any(track.older.is_on_demand for track in ring.tracks):
        return _in_time(view)
    done, total = search.coverage()
    share = f"{min(99, 100 * done // max(1, total)) or '<1'}% of {size_text(total)}"
    if view.query and (view.is_searching or not view.is_settled) and total - done > 2**20:
        return f"searching, {share}"
    if any(track.loss for track in ring.tracks):
        return ": ".join(filter(None, ("older lines are gone", ring.spool.trouble)))
    if view.is_whole and any(track.stream.is_only_the_end for track in ring.tracks):
        return "remote: only the end"
    if view.is_whole:
        is_cut = any(
            t.bytes_above(t.first_held) - t.bytes_above(t.first_shown) > 0 for t in ring.tracks
        )
        return f"searched all {size_text(total)}" if view.query and is_cut else ""
    newest = "" if search.edge(True, True) else "newest "
    if view.query:
        return f"searched {newest}{share}"
    return f"loading, {share}" if newest and ring.is_filling else f"{newest or 'part: '}{share}"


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
