// A frustum, a chamfered bar and a hexagonal tube, side by side.
use script("BOSL2/std.scad");

bar(height) = cuboid([10, 10, height], chamfer = 2, edges = "Z", anchor = BOTTOM);

prismoid(size1 = [10, 10], size2 = [4, 4], h = 6);
right(20) bar(8);
right(40) tube(h = 5, or = 6, ir = 4, anchor = BOTTOM, $fn = 6);
