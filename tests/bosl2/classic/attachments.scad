// A block with a peg on top, a tab on its right, and a square hole through it.
include <BOSL2/std.scad>

diff() cuboid([40, 20, 10], anchor = BOTTOM) {
    attach(TOP, BOTTOM) cuboid([4, 4, 6]);
    position(RIGHT) cuboid([5, 8, 2], anchor = LEFT);
    left(12) tag("remove") cuboid([6, 6, 12]);
}
