import doctest
import re
import runpy
from pathlib import Path

import sdg


def test_the_examples_in_the_manual_run():
    root = Path(__file__).parents[2]
    pages = [(root / page).read_text(encoding="utf-8") for page in ["README.md", "docs/python.md"]]
    examples = re.findall(r"```python\n(.*?)```", "".join(pages), re.DOTALL)
    assert examples
    for example in examples:
        Path("example.py").write_text(example, encoding="utf-8")
        runpy.run_path("example.py")


def test_the_examples_in_the_docstrings_run():
    results = [doctest.testmod(module) for module in [sdg, sdg._grammar, sdg._languages]]
    assert all(attempted and not failed for failed, attempted in results)
