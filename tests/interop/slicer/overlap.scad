// The later colour covers the earlier one, so only the second filament is printed.
color("red") translate([5, 5, 0]) cube([10, 10, 1]);
color("blue") cube([20, 20, 2]);
