// An open box with four posts, and its lid beside it.
use script("BOSL2/std.scad");

size = [60, 40, 20];
wall = 2;
inner = size - [2 * wall, 2 * wall, wall];

post = cuboid([4, 4, 10], anchor = BOTTOM);
vent = cube([2, 20, 10], center = true);

box = difference() {
    cuboid(size, anchor = BOTTOM);
    up(wall) cuboid(inner + [0, 0, 1], anchor = BOTTOM);
};

plate = cuboid([size.x, size.y, wall], anchor = BOTTOM);
lid = difference() {
    plate;
    xcopies(spacing = 6, n = 5) vent;
};

outline = rect([10, 6]);
badge = linear_extrude(1) outline;

box;
up(wall) grid_copies(spacing = [40, 20], n = [2, 2]) post;
right(70) lid;
translate([70, 15, wall]) badge;
echo(polygon_area(outline));
