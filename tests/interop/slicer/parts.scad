// Three named parts on top of each other: one object, 11 mm high.
use <scadkit.scad>
part("base") cube([30, 20, 4]);
part("cap") translate([0, 0, 4]) cube([30, 20, 2]);
part("knob") translate([15, 10, 6]) cylinder(d = 6, h = 5, $fn = 24);
