"""A candidate's short name, such as "Walnut 482". It can be said aloud, means nothing, and follows from the id."""

import re
from hashlib import sha256

# Trees, plants and stones, which say nothing about anyone. Changing the list would rename every candidate.
WORDS = """
    Acacia Acorn Agate Almond Alpine Apricot Aspen Balsa Bamboo Barley Basalt Bayleaf Beech Birch Bracken Bramble
    Bulrush Cactus Canvas Caraway Cashew Catkin Cedar Chalk Chestnut Chicory Cinnamon Clover Coconut Conifer Copper
    Coral Cotton Cowslip Crocus Cumin Cypress Damson Dolomite Elm Fennel Flint Foxglove Garnet Gneiss Gorse Granite
    Gravel Gypsum Hawthorn Hemp Hickory Hornbeam Juniper Larch Lavender Lentil Lichen Lilac Linen Lupin Magnolia
    Mahogany Mango Maple Marble Marigold Meadow Medlar Millet Mimosa Mulberry Nettle Nickel Nutmeg Oatmeal Onyx
    Orchid Papaya Parsley Peanut Pebble Pecan Pewter Pistachio Plantain Poplar Pumice Pumpkin Quartz Quince Radish
    Redwood Rhubarb Saffron Sandstone Sequoia Sesame Shale Slate Sorrel Spruce Sycamore Tamarind Teak Thistle Thyme
    Topaz Tulip Turnip Vanilla Walnut Wicker Yarrow Yucca Zinc
""".split()  # noqa: SIM905
_CANDIDATE = re.compile(r"(c\d+-[0-9a-f]{8})(\+*)")


def cell_name(cell: str) -> str:
    """A cell that an analyst has named keeps that name."""
    if not (found := _CANDIDATE.fullmatch(cell)):
        return cell
    number, word = divmod(int.from_bytes(sha256(found[1].encode()).digest()[:8]), len(WORDS))
    return f"{WORDS[word]} {100 + number % 900}{found[2]}"


def may_start_a_name(text: str) -> bool:
    return len(text) > 2 and any(word.lower().startswith(text.lower().split()[0]) for word in WORDS)
