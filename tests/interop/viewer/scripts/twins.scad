// Equal instances in one place, and a matrix that repeats along a chain of instances.
module link() color("orange") cube([80, 50, 50]);
module chain(n) { link(); if (n > 1) translate([100, 0, 0]) chain(n - 1); }
chain(4);
for (copy = [1, 2]) translate([0, 200, 0]) link();
