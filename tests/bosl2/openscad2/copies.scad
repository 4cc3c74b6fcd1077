// A grid of twelve studs, and above it a ring of four.
use script("BOSL2/std.scad");

stud = { h = 5; cuboid([2, 2, h], anchor = BOTTOM); };

grid_copies(spacing = 10, n = [4, 3]) stud;
up(10) zrot_copies(n = 4, r = 20) stud(h = 3);
