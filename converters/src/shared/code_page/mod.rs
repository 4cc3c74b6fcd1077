//! Guesses the legacy code page of a text that is not Unicode.
//!
//! `chardetng` decides by statistics, which need a sentence or so. A script or a mesh may hold a single
//! word, or only signs such as `°`, so the other two modules judge short texts by their spelling.

mod western;
mod words;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// More than this adds time, and no certainty.
const SAMPLE_BYTES: usize = 1 << 16;

pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = sample(bytes);
    if western::is_likely(&sample) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    words::recognize(&sample, detected).unwrap_or(detected)
}

/// The first lines that are not ASCII. No code page uses a line end as part of a character.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    for line in bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii()) {
        sample.extend_from_slice(line);
        sample.push(b'\n');
        if sample.len() > SAMPLE_BYTES {
            break;
        }
    }
    sample
}
