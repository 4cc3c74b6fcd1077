// A cabin of typed building elements. `scadkit schemas` lists the constructors.
use <scadkit.scad>

length = 6000;
width = 4000;
height = 2700;
thickness = 200;

ground = [["name", "Ground"], ["elevation", 0]];
outline = [[0, 0], [length, 0], [length, width], [0, width]];

module window(size = [1200, 1000]) {
    color("white") difference() {
        cube([size.x, thickness, size.y]);
        translate([60, -1, 60]) cube([size.x - 120, thickness + 2, size.y - 120]);
    }
    color("skyblue", 0.5) translate([60, thickness / 2, 60]) cube([size.x - 120, 10, size.y - 120]);
}

// A wall along X, with a window at each of these distances.
module outer_wall(span, windows = [])
    Wall(baseLine = [[0, 0], [span, 0]], height = height, level = ground, properties = [["fireRating", "F30"]]) {
        color("burlywood") difference() {
            cube([span, thickness, height]);
            for (x = windows) translate([x, -1, 1000]) cube([1200, thickness + 2, 1000]);
        }
        for (x = windows) translate([x, 0, 1000]) window();
    }

Level(name = "Ground", elevation = 0);
Floor(outline, level = ground) color("gray") translate([0, 0, -200]) cube([length, width, 200]);

outer_wall(length, [1000, 3800]);
translate([length, width]) rotate(180) outer_wall(length, [2400]);
translate([length, thickness]) rotate(90) outer_wall(width - 2 * thickness, [1200]);
translate([0, width - thickness]) rotate(-90) outer_wall(width - 2 * thickness);

for (x = [500 : 1000 : length])
    translate([x, 0, height]) Beam([[0, 0], [0, width]]) color("sienna") translate([-50, 0]) cube([100, width, 200]);
