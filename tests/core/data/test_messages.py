import ast
import pickle
import re
from pathlib import Path

import vcsample_core
from vcsample.cli.terminal import for_terminal
from vcsample_core.data.errors import DataError
from vcsample_core.data.messages import Note, Setting, is_routine
from vcsample_ui.text import in_app_words

NOTE = Note("Choose with ", Setting("item_column", "my item"), ".", routine=True)


def test_each_front_end_words_a_setting_in_its_own_way():
    for message in (NOTE, DataError(NOTE), Note(Note(NOTE))):
        sent = pickle.loads(pickle.dumps(message))
        assert str(sent) == "Choose with item_column='my item'."
        assert for_terminal(sent) == "Choose with --item-column 'my item'."
        assert in_app_words(sent) == "Choose with “Item column” = my item."
    assert is_routine(pickle.loads(pickle.dumps(NOTE)))


def test_the_core_spells_no_flag():
    spelled = [
        f"{path.name}:{node.lineno}"
        for path in Path(vcsample_core.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"(?<![\w-])--[a-z]{2}", str(node.value))
    ]
    assert spelled == []
