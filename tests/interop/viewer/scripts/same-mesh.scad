// One mesh, both on its own and in a definition.
module block() cube(100);
cube(100);
translate([200, 0, 0]) block();
translate([400, 0, 0]) block();
