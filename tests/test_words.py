import unicodedata

import pytest

from forewarn.casework.privacy.mentions import Mentions, distinctive, words_of
from forewarn.words import folded_words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Will An To", ["will", "an", "to"]),
        ("as-Samt O'Oval ʿAlif", ["as", "samt", "o", "oval", "alif"]),
        ("Zoë SØRENSEN Straße İpek", ["zoe", "sorensen", "strasse", "ipek"]),
        ("Κύκλος Γαλάζιος", ["κυκλοσ", "γαλαζιοσ"]),
        ("नीला गोला", ["नीला", "गोला"]),
        ("நீல வளையா", ["நீல", "வளையா"]),
        ("নীল গোলা", ["নীল", "গোলা"]),
        ("دَائِرَة زرقـاء", ["دايرة", "زرقاء"]),
        ("藍圓 x_1", ["藍", "圓", "x", "1"]),
    ],
)
def test_words(text, words):
    assert folded_words(text) == [unicodedata.normalize("NFD", word) for word in words]


@pytest.mark.parametrize(
    ("name", "text", "blanked"),
    [
        ("नीला गोला", "सूचना: नीला गोला से", "सूचना: [erased] से"),
        ("नीला गोला", "नील गोल", "नील गोल"),  # other words, which differ only in their vowel signs
        ("Søren Łuk", "SOREN LUK said", "[erased] said"),
        ("藍圓", "據藍圓說", "據[erased]說"),
        ("Oval, Crimson Red", "met Crimson Red Oval", "met [erased]"),
        ("+442079460123", "رقم ٠٢٠٧٩٤٦٠١٢٣", "رقم [erased]"),
    ],
)
def test_a_name_is_blanked_in_any_script(name, text, blanked):
    assert distinctive(name)
    assert Mentions([name]).blank(text) == blanked


def test_a_part_of_a_name_is_a_whole_word():
    assert words_of(["नीला गोला", "Al O'Oval"]) == ["नीला", "गोला", "O'Oval", "oval"]
