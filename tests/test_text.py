"""No text is missing in either language."""

import ast
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter

import cadlink
from cadlink.text import say, speaking, table

PACKAGE = Path(cadlink.__file__).parent
SPEAKERS = {"say", "phrase", "fault", "note", "warn", "error"}


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_key_has_both_languages_with_the_same_fields():
    assert [
        key
        for key, texts in table().items()
        if len(texts) != 2 or not all(texts) or fields(texts[0]) != fields(texts[1])
    ] == []


def test_no_key_is_defined_twice():
    keys = Counter(key for file in (PACKAGE / "text").glob("*.toml") for key in tomllib.loads(file.read_text("utf-8")))
    assert [key for key, count in keys.items() if count > 1] == []


def test_entries_parsed_one_by_one_are_those_of_the_whole_files():
    files = (PACKAGE / "text").glob("*.toml")
    assert table() == {key: texts for file in files for key, texts in tomllib.loads(file.read_text("utf-8")).items()}


def test_no_sentence_is_left_in_english():
    assert [key for key, (english, portuguese) in table().items() if english == portuguese and " the " in english] == []


def test_every_key_in_the_source_exists_and_is_given_its_fields():
    faults, count = [], 0
    for file in PACKAGE.rglob("*.py"):
        for call in (node for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)):
            if getattr(call.func, "id", getattr(call.func, "attr", "")) in SPEAKERS and call.args:
                first = call.args[0]
                keys = [first.body, first.orelse] if isinstance(first, ast.IfExp) else [first]
                given = {keyword.arg for keyword in call.keywords}
                for key in (node.value for node in keys if isinstance(node, ast.Constant)):
                    count += 1
                    if key not in table() or (None not in given and fields(table()[key][0]) - given):
                        faults.append((file.name, key))
    assert count > 300
    assert faults == []


def test_portuguese_figures_have_a_decimal_comma_and_names_stay_as_typed():
    with speaking("pt"):
        assert say("path-progress", name="Q1.2", factor=1.705) == "Q1.2: fator 1,705"
