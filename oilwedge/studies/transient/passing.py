"""The steady solver's warnings at every instant of a run, each kept once, in its gravest wording."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from oilwedge.postprocessing.text.alike import figures, wording


@dataclass
class Passing:
    """Its fields are plain, so that a checkpoint can hold them as JSON."""

    gravest: dict[str, tuple[float, str]] = field(default_factory=dict)  # time and text, by the text without figures
    latest: list[str] = field(default_factory=list)

    def add(self, time: float, texts: Iterable[str]) -> None:
        self.latest = list(texts)
        for text in self.latest:
            kind = wording(text)
            if kind not in self.gravest or figures(text) > figures(self.gravest[kind][1]):
                self.gravest[kind] = time, text

    def warnings(self) -> list[str]:
        """One that no longer holds in those words has its time."""
        return [text if text in self.latest else f"at {time:.4g} s, {text}" for time, text in self.gravest.values()]
