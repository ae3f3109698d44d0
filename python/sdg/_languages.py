"""The questions about languages. Each takes grammars, paths or "re:PATTERN", and counts the empty word."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Union

from . import _native
from ._grammar import Grammar, open_text, read
from ._options import Limits, Search, StrPath, settings
from ._results import Check, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

Language = Union[Grammar, StrPath]


def _text(language: Language) -> _native.Text:
    if isinstance(language, Grammar):
        return language._text or language._game.to_text()
    return open_text(language, takes_patterns=True)


def _read(languages: list[Language], nonterminal: str | None) -> _native.Languages:
    return _native.Languages([_text(language) for language in languages], nonterminal)


def _ask(question: str, languages: list[Language], options: Search) -> Verdict:
    checked = settings(options, Search)
    return Verdict(**json.loads(_read(languages, checked.nonterminal).ask(question, checked)))


def include(small: Language, big: Language, **options: Unpack[Search]) -> Verdict:
    """Whether every word of `small` is a word of `big`. Each is a grammar, a path or "re:PATTERN".

    >>> include("re:a*", "re:(aa)*").counterexample
    'a'
    """
    return _ask("include", [small, big], options)


def equal(first: Language, second: Language, **options: Unpack[Search]) -> Verdict:
    """Whether the two have the same words. Each is a grammar, a path or "re:PATTERN"."""
    return _ask("equal", [first, second], options)


def universal(language: Language, **options: Unpack[Search]) -> Verdict:
    """Whether a grammar, a file or "re:PATTERN" has every word over its alphabet, the empty one too."""
    return _ask("universal", [language], options)


def reduce(language: Language, *, subset: Language | None = None, nonterminal: str | None = None) -> Grammar:
    """A grammar whose maximum is 1 if `language` misses a nonempty word (of `subset`), and otherwise 0."""
    return Grammar._wrap(_read([language] if subset is None else [language, subset], nonterminal).reduce())


def check(first: Language, *rest: Language, max: int | None = None, **options: Unpack[Limits]) -> Check:
    """Verifies the certificate that is the last argument, against the grammar or the languages before it."""
    *languages, certificate = first, *rest
    if not languages or isinstance(certificate, Grammar):
        raise TypeError("the last argument is the certificate's path")
    if len(languages) == 1 and not _native.Languages.are_needed_by(certificate):
        return (first if isinstance(first, Grammar) else read(first)).check(certificate, max=max, **options)
    checked = settings(options, Limits)
    return Check(**json.loads(_read(languages, checked.nonterminal).check(certificate, max, checked)))
