import pytest
from support import write_notebook


@pytest.fixture
def own(tmp_path):
    """A plain notebook, whose `action` is a line of code for it to run, and its case file."""
    write_notebook(
        tmp_path / "own.ipynb",
        "md:# Mine\n## Work\nSome $x^2$.\n\n\\begin{equation}y = 3\\end{equation}",
        "parameters:n = 2\naction = 'pass'",
        "import os, sys, time\nprint('twice', 2 * n)",
        "exec(action)",
        "print('the end')",
    )
    (tmp_path / "own.yaml").write_text("study: own.ipynb\nn: 21\n")
    return tmp_path
