"""Families of inputs for the table of growth. Each lets one thing grow, and a scale of 10 makes its text ten times as long."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random

from generators import below, lexicon


def take(words: Iterable[str], name: str = "S", rest: str = "S") -> str:
    """A move takes one of the words from the front."""
    return "".join(f"{name} -> {' '.join(word)} {rest} | {' '.join(word)}\n" for word in words)


def take_from_right(words: Iterable[str]) -> str:
    return "".join(f"S -> S {' '.join(word)} | {' '.join(word)}\n" for word in words)


def highest_value(scale: int, at_first: int = 300) -> int:
    """A value of n takes n rules of up to n letters, so the text grows with its square."""
    return round(at_first * math.sqrt(scale))


def random_word(length: int, letters: str, seed: int) -> str:
    random = Random(seed)
    return "".join(letters[below(random, len(letters))] for _ in range(length))


def character(number: int) -> str:
    return chr(0x4E00 + number) if number < 20_000 else chr(0x20000 + number - 20_000)


def binary(number: int) -> str:
    return f"{number:020b}".replace("0", "a").replace("1", "b")


def chain(scale: int) -> str:
    count = 20_000 * scale
    return "".join(f"N{n} -> a N{n + 1} | b N{n + 1}\n" for n in range(count)) + f"N{count} -> a\n"


def ring(scale: int) -> str:
    count = 10_000 * scale
    return "".join(f"N{n} -> a N{(n + 1) % count} | a a N{(n + 2) % count} | b N{n} | a | a a\n" for n in range(count))


def codes(scale: int) -> str:
    return take(binary(7 * n) for n in range(5_000 * scale))


def words(scale: int) -> str:
    return take(word for word in lexicon(2_000 * scale, 1) if len(word) >= 6)


def long_run(scale: int) -> str:
    return take("ab") + f"S -> {'a ' * 50_000 * scale}S\n"


def long_repeat(scale: int) -> str:
    return take(["ab", "c", "ab" * 20_000 * scale])


def long_word(scale: int) -> str:
    word = random_word(40_000 * scale, "abc", 1)
    return take([word, word[: len(word) // 2], word[len(word) // 2 :]])


def long_rule_short_of_counting(scale: int) -> str:
    """Counting allows 2, but every word has one way to be derived."""
    return take(["a", "a" + random_word(40_000 * scale, "bc", 1)])


def doubled_letters(scale: int) -> str:
    return take(character(n) * times for n in range(2_000 * scale) for times in (1, 2))


def letter_pairs(scale: int) -> str:
    """Counting allows 2, but every word has one way to be derived."""
    count = 1_000 * scale
    return take(word for n in range(count) for word in (character(n), character(n) + character(count + n)))


def nim(scale: int) -> str:
    return take("a" * n for n in range(1, highest_value(scale) + 1))


def nim_without_one(scale: int) -> str:
    return take("a" * n for n in range(2, highest_value(scale) + 1))


def repeats(scale: int) -> str:
    return take("ab" * n for n in range(1, highest_value(scale, 200) + 1))


def repeats_without_one(scale: int) -> str:
    return take("ab" * n for n in range(2, highest_value(scale, 200) + 1))


def repeats_from_right(scale: int) -> str:
    return take_from_right("abc" * n for n in range(1, highest_value(scale, 200) + 1))


def repeats_before_an_ending(scale: int) -> str:
    return "S -> c d c\n" + "".join(f"S -> {'a b ' * n}S\n" for n in range(1, highest_value(scale) + 1))


def repeats_among_words(scale: int) -> str:
    return words(scale) + take("qz" * n for n in range(1, highest_value(scale, 100) + 1))


def colours(scale: int) -> str:
    return take(letter * n for letter in "abcdefgh" for n in range(1, highest_value(scale, 100) + 1))


def ladder(scale: int, letter: str = "a ") -> str:
    count = highest_value(scale)
    rungs = (f"N{n} -> " + " | ".join(f"{letter}N{m}" for m in range(n)) + " | b\n" for n in range(count, 0, -1))
    return "".join(rungs) + "N0 -> b | a N0\n"


def unit_ladder(scale: int) -> str:
    return ladder(scale, "")


def unit_chain(scale: int) -> str:
    count = 20_000 * scale
    return "".join(f"N{n} -> N{n + 1} | a\n" for n in range(count)) + f"N{count} -> a N0 | b\n"


def fan(scale: int) -> str:
    return "".join(f"S -> N{n}\nN{n} -> {' '.join(binary(n))}\n" for n in range(8_000 * scale))


def fan_before_words(scale: int) -> str:
    return fan(scale) + take("c" + binary(n) for n in range(2_000 * scale))


def patterns(scale: int) -> str:
    """Each has three of as many letters as there are patterns."""
    count, random = 1_000 * scale, Random(1)
    return "".join(f".*{''.join(character(below(random, count)) for _ in range(3))}.*\n" for _ in range(count))


def subtraction(_: int) -> str:
    return take("a" * n for n in (2, 5, 7))


def stones(_: int) -> str:
    return take(["a", "aa", "b"])


@dataclass
class Family:
    grows: str
    name: str
    text: Callable[[int], str]
    commands: list[str]
    """Each is run with the file for {file}, and 1,000 times the scale for {count}. `check` follows `max`."""


SOLVE = ["max {file}", "check {file}"]
EXPLORE = [*SOLVE, "explore {file}"]
EXPORT = "export {file} --format mata"

FAMILIES = [
    Family("Nonterminals", "a chain", chain, [*SOLVE, EXPORT]),
    Family("Nonterminals", "a ring", ring, EXPLORE),
    Family("Rules", "words of one length", codes, SOLVE),
    Family("Rules", "a lexicon", words, [*SOLVE, "witness {file} 2 --count 100"]),
    Family("A rule's length", "a run", long_run, [*SOLVE, EXPORT]),
    Family("A rule's length", "a repeat", long_repeat, SOLVE),
    Family("A rule's length", "a random word and its halves", long_word, EXPLORE),
    Family("A rule's length", "short of counting", long_rule_short_of_counting, EXPLORE),
    Family("Letters", "each once or twice", doubled_letters, SOLVE),
    Family("Letters", "short of counting", letter_pairs, EXPLORE),
    Family("Letters", "a list of patterns", patterns, ["include re:.*abc.* patterns:{file}"]),
    Family("Values", "Nim", nim, EXPLORE),
    Family("Values", "Nim without the move 1", nim_without_one, SOLVE),
    Family("Values", "repeats of ab", repeats, EXPLORE),
    Family("Values", "two or more repeats of ab", repeats_without_one, SOLVE),
    Family("Values", "repeats, from the right", repeats_from_right, SOLVE),
    Family("Values", "repeats before an ending", repeats_before_an_ending, SOLVE),
    Family("Values", "repeats in a lexicon", repeats_among_words, SOLVE),
    Family("Values", "eight colours", colours, SOLVE),
    Family("Values", "a ladder of nonterminals", ladder, SOLVE),
    Family("Unit rules", "a ladder", unit_ladder, EXPLORE),
    Family("Unit rules", "a chain", unit_chain, [*EXPLORE, EXPORT]),
    Family("Unit rules", "a fan", fan, [*EXPLORE, EXPORT]),
    Family("Unit rules", "a fan beside words", fan_before_words, SOLVE),
    Family("Witnesses", "one letter", subtraction, ["witness {file} 3 --count {count}"]),
    Family("Witnesses", "two letters", stones, ["witness {file} 2 --count {count}"]),
]
