// An OpenSCAD2 library. Its parts carry the fields that a bill of materials needs.
_head_height(d) = 0.65 * d;

article(name, price)(shape) = shape overlay { article = name; cost = price; };

bolt(d, length) = article(str("bolt M", d, " x ", length), 0.002 * d * length) color("silver") {
    cylinder(d = 1.8 * d, h = _head_height(d), $fn = 6);
    translate([0, 0, -length]) cylinder(d = d, h = length, $fn = 16);
};

wheel(d) = article(str("wheel ", d), d / 20) color("dimgray") difference() {
    cylinder(d = d, h = d / 4, $fn = 48);
    cylinder(d = 8, h = d, center = true, $fn = 16);
};

// Only shown when this file is the main one.
bolt(8, 30);
