"""The results that a notebook shows as SVG."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import InitVar, dataclass, field
from typing import ClassVar, Literal

from . import _native
from ._errors import TooLargeError
from ._results import Limit, Status


class _Picture(ABC):
    @abstractmethod
    def to_svg(self) -> str: ...

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg()
        except TooLargeError:
            return None


@dataclass(frozen=True)
class GameGraph(_Picture):
    """The positions of a game, with their values and the winning moves."""

    _diagram: _native.Diagram = field(repr=False)

    def to_svg(self) -> str:
        """Needs no Graphviz, and holds up to 400 edges."""
        return self._diagram.to_svg()

    def to_dot(self) -> str:
        """For Graphviz."""
        return self._diagram.to_dot()


@dataclass(frozen=True)
class Dfa(_Picture):
    """A complete automaton. `transitions[state]` has a successor for each letter of `alphabet`."""

    states: int
    reads: Literal["forward", "backward"]
    alphabet: list[str]
    initial: int
    accepting: list[int] = field(repr=False)
    labels: list[str] = field(repr=False)
    values: list[int | None] = field(repr=False)
    transitions: list[list[int]] = field(repr=False)
    table: InitVar[_native.Dfa]
    _table: ClassVar[_native.Dfa]

    def __post_init__(self, table: _native.Dfa) -> None:
        # As no field, it stays out of `dataclasses.asdict`.
        object.__setattr__(self, "_table", table)

    def __str__(self) -> str:
        return self._table.to_text()

    def to_svg(self) -> str:
        """Needs no Graphviz, and holds up to 400 edges."""
        return self._table.diagram().to_svg()

    def to_dot(self) -> str:
        """For Graphviz."""
        return self._table.diagram().to_dot()

    def to_mata(self) -> str:
        """In the .mata format."""
        return self._table.to_mata()

    def to_jff(self) -> str:
        """As a JFLAP file."""
        return self._table.to_jff()


@dataclass(frozen=True)
class Period(_Picture):
    """How the values on one letter repeat. `terms` begins with length 1, and `counts` is of one period.

    At a limit `period` is None. A heap game then has the `heaps` computed, the largest value so far as `lower`, and
    its first heap as `witness_length`.
    """

    status: Status
    period: int | None
    preperiod: int | None
    periodic_from: int | None
    max: int | None
    counts: dict[int, int]
    underivable: int | None
    terms: list[int | None]
    seconds: float
    limit: Limit
    heaps: int | None
    lower: int | None
    witness_length: int | None
    plot: InitVar[_native.Period]
    _plot: ClassVar[_native.Period]

    def __post_init__(self, plot: _native.Period) -> None:
        object.__setattr__(self, "_plot", plot)

    def to_svg(self) -> str:
        """A plot of the first values, with one period shaded."""
        return self._plot.to_svg()
