// A cabin of typed building elements, each built from its parameters. `scadkit schemas` lists the constructors.
use <scadkit.scad>

// The length and the width are measured between the centre lines of the walls.
length = 6000;
width = 4000;
height = 2700;
thickness = 200;
// How far the ridge lies above the eaves.
rise = 1000;

ground = [["name", "Ground"], ["elevation", 0]];
pane = [1200, 1000];
// The lower left corner of each window.
windows = [[800, 0, 1000], [4000, 0, 1000], [2400, width, 1000]];

// The rectangle that lies `margin` outside the centre lines.
function plan(margin) = [[-margin, -margin], [length + margin, -margin], [length + margin, width + margin], [-margin, width + margin]];
// A rectangle that stands on the X axis.
function upright(size) = [[0, 0, 0], [size.x, 0, 0], [size.x, 0, size.y], [0, 0, size.y]];

module window(size) {
    color("white") difference() {
        translate([0, -50, 0]) cube([size.x, 100, size.y]);
        translate([60, -51, 60]) cube([size.x - 120, 102, size.y - 120]);
    }
    color("skyblue", 0.5) translate([60, -5, 60]) cube([size.x - 120, 10, size.y - 120]);
}

Level(name = "Ground", elevation = 0);
color("gray") Floor(plan(600), thickness = 200, level = ground);

// A curve that ends where it starts gives one wall all around.
color("burlywood")
    Wall(concat(plan(0), [[0, 0]]), height, thickness = thickness, level = ground, properties = [["fireRating", "F30"]]) {
        for (corner = windows) translate(corner) Opening(upright(pane));
        translate([2550, 0, 0]) Opening(upright([900, 2100]));
    }
for (corner = windows) translate(corner) window(pane);

translate([0, 0, height]) {
    // A truss stands on the walls every 1500 mm. A beam is centred on its axis.
    color("sienna") for (x = [0 : 1500 : length]) translate([x, 0, 0]) {
        Beam([[0, -100, 100], [0, width + 100, 100]], width = 100, height = 200);
        Column([[0, width / 2, 200], [0, width / 2, 200 + rise]], width = 100, height = 100);
        for (y = [0, width]) Brace([[0, y, 150], [0, width / 2, 150 + rise]], width = 80, height = 100);
    }
    // Each half of the roof rests on the braces, and overhangs by a fifth.
    color("firebrick") for (side = [-1, 1]) {
        ridge = [0, width / 2, 200 + rise];
        eaves = ridge + 1.2 * [0, side * width / 2, -rise];
        Roof([eaves - [400, 0, 0], eaves + [length + 400, 0, 0], ridge + [length + 400, 0, 0], ridge - [400, 0, 0]], thickness = 60);
    }
}

color("dimgray") Pipe([[5000, 3400, 0], [5000, 3400, 3000], [5000, 3000, 3300], [5000, 3000, 4300]], diameter = 200);
