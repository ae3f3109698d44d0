import multiprocessing
import pickle
from importlib.metadata import version
from pathlib import Path

import pytest
import sdg


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def test_the_distribution_has_a_name_of_its_own():
    assert version("sdg-solver") == sdg.__version__


def test_a_copy_of_a_grammar_passes_the_certificate_of_its_original(stones):
    Path("two.mata").write_text("@NFA\n%Initial p\n@NFA-bits\n%Initial p\n%Final p\np a1 | a2 p\n")
    odd = sdg.Grammar.from_rules({"a -> b": [["|", "a -> b"], ["|"]]})
    for grammar in [stones, odd, sdg.read("two.mata#2"), sdg.generate.counter(3), sdg.reduce("re:(aa)*")]:
        answer, copy = grammar.max(certificate="proof"), copied(grammar)
        assert copy.check("proof", max=answer.max)
        assert (copy.nonterminals, copy.known_answer) == (grammar.nonterminals, grammar.known_answer)


def test_a_copy_keeps_the_empty_word_and_warns_no_more():
    with pytest.warns(sdg.InputWarning, match="empty word"):
        grammar = sdg.Grammar("S -> aS | ∈", drop_epsilon=True)
    with pytest.warns(sdg.InputWarning, match="empty word"):
        assert sdg.universal(copied(grammar))
    assert str(copied(grammar)) == str(grammar)


def test_results_and_their_pictures_are_copied(stones):
    for result in [stones.max(), stones.decide(2), stones.witness(1), stones.evaluate("aa"), stones.explore()]:
        assert copied(result) == result
    dfa, period = stones.dfa(), sdg.generate.subtraction("{2,5,7}").period()
    for picture in [dfa, period, stones.graph("aab")]:
        assert copied(copied(picture)).to_svg() == picture.to_svg()
    assert (copied(dfa), str(copied(dfa)), copied(period).period) == (dfa, str(dfa), 22)
    with pytest.raises(sdg.TooLargeError):
        copied(sdg.generate.nth(9).dfa()).to_svg()


def test_a_pool_of_processes_solves_grammars(stones):
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert [answer.max for answer in pool.map(sdg.Grammar.max, [stones, sdg.generate.counter(3)])] == [2, 1]


@pytest.mark.parametrize("damaged", [b"7, [[0, [0]]]", b"0, [[1, [0]]]", b"0, [[0, [1]]]", b"0, [[0, [0, -2]]]"])
def test_a_damaged_grammar_is_refused(damaged):
    assert sdg._native.Grammar.load(b'[[["S"], ["a"]], 0, [[0, [0, -1]]]]').start() == "S"
    with pytest.raises(sdg.InputError, match="damaged"):
        sdg._native.Grammar.load(b'[[["S"], ["a"]], ' + damaged + b"]")
