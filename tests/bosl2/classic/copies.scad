// A grid of twelve studs, and above it a ring of four.
include <BOSL2/std.scad>

module stud(h) cuboid([2, 2, h], anchor = BOTTOM);

grid_copies(spacing = 10, n = [4, 3]) stud(5);
up(10) zrot_copies(n = 4, r = 20) stud(3);
