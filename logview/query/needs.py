"""What every match of a query must have, for a server that can narrow the search."""

from collections.abc import Iterator

from logview.query.haystack import words_of
from logview.query.terms import All, Between, Either, Term, Text

_SHORTEST_WORD, _MOST_CHOICES = 3, 20

Choice = tuple[str, ...]  # words, case-folded, of which one must be there


def time_range(term: Term) -> tuple[int | None, int | None]:
    """The earliest and the latest time of a match, where the query says."""
    limits = [each for each in _conjuncts(term) if isinstance(each, Between)]
    earliest = (each.earliest for each in limits if each.earliest != Between.earliest)
    latest = (each.latest for each in limits if each.latest != Between.latest)
    return max(earliest, default=None), min(latest, default=None)


def is_only_times(term: Term) -> bool:
    return all(isinstance(each, Between) for each in _conjuncts(term))


def needed_words(term: Term) -> list[Choice]:
    """The longest first. A field's value is not among them, as a wrapper may supply it."""
    found: list[Choice] = []
    for each in _conjuncts(term):
        if isinstance(each, Text):
            words = (word.decode() for word in words_of(each.text))
            found += [(word,) for word in words if len(word) >= _SHORTEST_WORD]
        elif isinstance(each, Either) and all(options := list(map(needed_words, each.terms))):
            choice = tuple(word for needs in options for word in needs[0])
            found += [choice] if 0 < len(choice) <= _MOST_CHOICES else []
    return sorted(dict.fromkeys(found), key=lambda choice: -min(map(len, choice)))


def _conjuncts(term: Term) -> Iterator[Term]:
    if isinstance(term, All):
        for each in term.terms:
            yield from _conjuncts(each)
    else:
        yield term
