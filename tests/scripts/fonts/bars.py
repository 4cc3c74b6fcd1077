"""Writes bars.ttf, a variable font whose only letter, I, is a rectangle. It needs fontTools.

The em has 1000 units, and the bar is 700 high. It is 100 wide at the default weight of 100, and 500
wide at 900. The condensed width takes 50 off. The advance is 100 more than the bar.
"""

from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib.tables.TupleVariation import TupleVariation


def widened(by: int) -> list[tuple[int, int]]:
    """Returns the shifts of the four corners, and of the four points that stand for the metrics."""
    return [(x, 0) for x in (0, 0, by, by, 0, by, 0, 0)]


pen = TTGlyphPen(None)
pen.moveTo((50, 0))
for corner in (50, 700), (150, 700), (150, 0):
    pen.lineTo(corner)
pen.closePath()

font = FontBuilder(1000)
font.setupGlyphOrder([".notdef", "I"])
font.setupCharacterMap({ord("I"): "I"})
font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "I": pen.glyph()})
font.setupHorizontalMetrics({".notdef": (200, 0), "I": (200, 50)})
font.setupHorizontalHeader(ascent=800, descent=-200)
font.setupNameTable({"familyName": "Bars", "styleName": "Thin"}, mac=False)
font.setupOS2(usWeightClass=100)
font.setupPost()
styles = {"Thin": (100, 100), "Regular": (400, 100), "Bold": (700, 100), "Condensed Black": (900, 75)}
font.setupFvar(
    [("wght", 100, 100, 900, "Weight"), ("wdth", 75, 100, 100, "Width")],
    [{"stylename": name, "location": {"wght": at[0], "wdth": at[1]}} for name, at in styles.items()],
)
heavy = TupleVariation({"wght": (0, 1, 1)}, widened(400))
font.setupGvar({"I": [heavy, TupleVariation({"wdth": (-1, -1, 0)}, widened(-50))]})
font.save(Path(__file__).with_suffix(".ttf"))
