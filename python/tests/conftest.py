import pytest
import sdg


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def stones():
    return sdg.Grammar("A -> aA | aaA | bA | a | aa | b")


@pytest.fixture
def endless():
    """Its witness has 40 * 2**40 letters."""
    return sdg.generate.counter(40)
