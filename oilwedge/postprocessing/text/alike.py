"""Warnings that differ in their figures alone."""

import re
from collections.abc import Sequence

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
