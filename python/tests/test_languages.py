import re
from pathlib import Path

import pytest
import sdg

ALL_WORDS = "@NFA-explicit\n%Initial q\n%Final q\nq a q\n"


def test_a_counterexample_and_its_side():
    verdict = sdg.equal("re:(aa)*", "re:a*", certificate="proof")
    assert (bool(verdict), verdict.counterexample, verdict.only_in, verdict.shortest) == (False, "a", "second", True)
    assert sdg.check("re:(aa)*", "re:a*", "proof") == sdg.Check(valid=True, question="equal", answer=False)
    assert sdg.check("re:(aa)*", "re:a*", "proof", question="equal", answer=False)
    assert not sdg.check("re:(aa)*", "re:a*", "proof", question="include", answer=False)
    assert not sdg.check("re:(aaa)*", "re:a*", "proof")


def test_a_grammar_keeps_the_empty_word_of_its_text():
    Path("all.mata").write_text(ALL_WORDS)
    for language in [Path("all.mata"), sdg.read("all.mata"), sdg.Grammar("S -> aS | ε", drop_epsilon=True)]:
        assert sdg.universal(language, certificate="proof") and sdg.check(language, "proof").answer
    assert sdg.universal(sdg.Grammar.from_rules({"S": [["a", "S"], ["a"]]})).counterexample == ""


def test_the_first_language_may_be_another_nonterminal():
    grammar = sdg.Grammar("S -> aT\nT -> b")
    assert sdg.include(grammar, "re:b", nonterminal="T") and not sdg.include(grammar, "re:b")


def test_the_reduction_warns_of_the_empty_word():
    assert sdg.reduce("re:a*", subset="re:aa").max().max == 0
    with pytest.warns(sdg.InputWarning, match="the empty word") as caught:
        assert sdg.reduce("re:a").max().max == 1
    assert caught[0].filename == __file__


def test_a_rule_set_gives_a_counterexample_for_another_engine():
    Path("rules").write_text("/^USER\\s+root/i\n/(a)\\1/\n")
    Path("others").write_text("/^user root/i\n")
    with pytest.raises(sdg.Error, match="line 2"):
        sdg.include("patterns:rules", "patterns:others")
    with pytest.warns(sdg.InputWarning):
        verdict = sdg.include("patterns:rules", "patterns:others", skip_unsupported=True, certificate="proof")
    with pytest.warns(sdg.InputWarning):
        assert not sdg.check("patterns:rules", "patterns:others", "proof", answer=True, skip_unsupported=True)
    assert re.search(r"^USER\s+root", verdict.counterexample_text, re.IGNORECASE)
    assert not re.search("^user root", verdict.counterexample_text, re.IGNORECASE)


def test_textbook_patterns():
    assert sdg.equal("re:(a + b)*", "re:(a* b*)* ∪ ε", textbook=True)
