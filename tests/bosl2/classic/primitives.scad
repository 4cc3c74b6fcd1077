// A frustum, a chamfered bar and a hexagonal tube, side by side.
include <BOSL2/std.scad>

prismoid(size1 = [10, 10], size2 = [4, 4], h = 6);
right(20) cuboid([10, 10, 8], chamfer = 2, edges = "Z", anchor = BOTTOM);
right(40) tube(h = 5, or = 6, ir = 4, anchor = BOTTOM, $fn = 6);
