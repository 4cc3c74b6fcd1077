// Three colours that touch: one object, 3 mm high.
color("white") cube([40, 20, 2]);
color("red") translate([5, 5, 2]) cube([10, 10, 1]);
color("blue") translate([25, 5, 2]) cube([10, 10, 1]);
