// OpenSCAD2: a tray that fits itself around whatever it is given. Try -D 'label="Hello"'.
label = "scadkit";
gap = 2;
wall = 1.6;

// For a mesh of your own, write `contents = import("thing.stl");`.
contents = color("tomato") linear_extrude(6) text(label, size = 14, $fn = 24);

tray(low, high) = {
    room = high - low + [2 * gap, 2 * gap, 0];
    color("slategray") translate(low - [gap, gap, 0]) difference() {
        translate([-wall, -wall, -wall]) cube(room + [2 * wall, 2 * wall, wall]);
        cube(room + [0, 0, 1]);
    }
};

bounds = bounds_of(contents);
tray(bounds[0], bounds[1]);
contents;
