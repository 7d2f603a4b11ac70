"""Warnings that differ in their figures alone."""

import re
from collections.abc import Iterable, Sequence

from oilwedge.case.unguarded import AT_AN_END

_FIGURE = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")  # but not the number in a key, as in recess.0


def wording(text: str) -> str:
    return _FIGURE.sub("", text)


def figures(text: str) -> list[float]:
    return [float(figure) for figure in _FIGURE.findall(text)]


def spanned(texts: Sequence[str]) -> str:
    """Their common wording with the range of each figure, since either end may be the grave one."""
    columns = iter(zip(*map(_FIGURE.findall, texts), strict=True))

    def span(_: re.Match[str]) -> str:
        column = sorted(next(columns), key=float)
        return "\N{EN DASH}".join(dict.fromkeys([column[0], column[-1]]))

    return _FIGURE.sub(span, texts[0])


def is_at_an_end(warning: str) -> bool:
    """Of a clearance tolerance."""
    return bool(AT_AN_END.match(warning))


def gathered(warnings: Iterable[tuple[str, str]]) -> list[str]:
    """Of warnings with their places: each wording once, with its first place and the range of its figures."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for place, warning in warnings:
        alike.setdefault(wording(AT_AN_END.sub("", warning)), []).append((place, warning))
    warned = []
    for group in alike.values():
        (first, *more), texts = dict.fromkeys(place for place, _ in group), [text for _, text in group]
        others = f" (and likewise at {len(more):,} more)" * bool(more)
        bare = [AT_AN_END.sub("", text) for text in texts]
        ends = "within the clearance tolerance, " * (bare != texts)
        warned.append(f"{first}{others}: {ends}{spanned(bare)}")
    return warned


def other_than(known: Iterable[str], warnings: Iterable[tuple[str, str]]) -> list[str]:
    """Gathered likewise, but only those whose wording is new."""
    wordings = set(map(wording, known))
    return gathered((place, text) for place, text in warnings if wording(text) not in wordings)
