import pickle
from pathlib import Path

import pytest
import sdg


def test_a_bad_input_names_its_file_and_line():
    Path("bad.rlg").write_text("S -> a S\nS -> a | \n")
    with pytest.raises(ValueError, match="empty") as caught:
        sdg.read("bad.rlg")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.file, copy.line) == (sdg.InputError, "bad.rlg", 2)


@pytest.mark.parametrize(
    ("exception", "call"),
    [
        (FileNotFoundError, lambda _: sdg.read("missing")),
        (sdg.FileError, lambda stones: stones.max(certificate="missing/proof")),
        (sdg.UnsupportedError, lambda _: sdg.Grammar("S -> aSb | ab").max()),
        (sdg.UnsupportedError, lambda _: sdg.Grammar("S -> aSb | ab").explore()),
        (sdg.UnsupportedError, lambda stones: stones.period()),
        (sdg.TooLargeError, lambda stones: stones.dfa(max_states=2)),
        (sdg.TooLargeError, lambda _: sdg.generate.primes(16)),
        (sdg.LimitError, lambda stones: stones.dfa(time_limit=0)),
        (sdg.InputError, lambda _: sdg.generate.cerny(0)),
        (sdg.InputError, lambda _: sdg.generate("other")),
        (sdg.InputError, lambda _: sdg.Grammar.from_rules({})),
        (sdg.InputError, lambda stones: stones.max(nonterminal="B")),
        (sdg.InputError, lambda stones: stones.max(engine="other")),
        (sdg.InputError, lambda stones: stones.max(time_limit=float("nan"))),
        (sdg.InputError, lambda stones: stones.max(memory_limit=4)),
        (sdg.InputError, lambda stones: stones.export("aiger")),
        (TypeError, lambda _: sdg.Grammar.from_rules({"S": ["aS", "a"]})),
        (TypeError, lambda stones: stones.max(timeout=1)),
        (TypeError, lambda stones: stones.max(rank=0)),
        (TypeError, lambda stones: stones.explore(certificate="proof")),
    ],
)
def test_each_fault_has_its_exception(exception, call, stones):
    with pytest.raises(exception):
        call(stones)


def test_a_foreign_letter_is_a_warning(stones):
    with pytest.warns(sdg.InputWarning, match="`c` is not a terminal"):
        assert stones.value("a c") is None


@pytest.mark.filterwarnings("ignore::sdg.InputWarning")
def test_results_list_each_guess_and_strict_forbids_it(stones):
    Path("g.rlg").write_text("S -> aS / a")
    guessed = sdg.read("g.rlg")
    results = [guessed.max(certificate="c"), guessed.check("c"), guessed.explore(), guessed.period(), guessed.dfa()]
    for result in [*results, guessed.evaluate("a"), guessed.decide(1), sdg.equal(guessed, "re:a+")]:
        assert len(result.warnings) == 1
        assert "`/` was read as the bar" in result.warnings[0]
    assert stones.max(strict=True).warnings == []
    for call in [
        lambda: sdg.read("g.rlg", strict=True),
        lambda: sdg.Grammar("S -> aS / a", strict=True),
        lambda: guessed.max(strict=True),
        lambda: stones.value("c", strict=True),
        lambda: stones.evaluate("c", strict=True),
        lambda: stones.value_each(["a", "c"], strict=True),
        lambda: stones.graph("c", strict=True),
        lambda: stones.transform(within="re:a&b", strict=True),
        lambda: sdg.equal("g.rlg", "re:a+", strict=True),
        lambda: sdg.reduce("g.rlg", strict=True),
        lambda: sdg.check("g.rlg", "c", strict=True),
        lambda: sdg.generate.words(["a/b"], strict=True),
    ]:
        with pytest.raises(sdg.InputError, match="forbids every guess"):
            call()
