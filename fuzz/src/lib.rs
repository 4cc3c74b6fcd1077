//! What the targets share.

use scadkit::Model;
use scadkit::converters::{Input, ReadError, ReadOptions, WriteOptions, formats};

/// Limits so low that no run takes long.
pub fn read_options() -> ReadOptions {
    let mut options = ReadOptions::default();
    let limits = &mut options.limits;
    (limits.triangles, limits.repeated_values, limits.unpacked_bytes) = (10_000, 100_000, 1 << 22);
    (limits.recursion, limits.tail_calls, limits.list_length, limits.sides) = (8, 100, 1_000, 100);
    options
}

/// Writes `model` in the format that `choice` picks. What was written must be readable.
pub fn write_and_read_back(model: &Model, choice: usize) {
    let format = formats().nth(choice % formats().count()).expect("the choice is in range");
    let mut options = WriteOptions::default();
    (options.limits, options.image_size) = (read_options().limits, Some([8, 8]));
    options.ascii = choice / formats().count() % 2 == 1;
    let mut bytes = Vec::new();
    if format.write(model, &mut bytes, &options).is_ok() && format.can_read() {
        match format.read(Input::new(&bytes), &ReadOptions::default()) {
            Ok(_) | Err(ReadError::Limit { .. }) => {}
            Err(error) => panic!("the {} that was written cannot be read: {error}", format.name()),
        }
    }
}
