//! A text file gives the same result however it was saved.

use crate::common::Folder;

fn ways_of_saving(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE without a mark", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-32", marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
        ("Windows-1252", text.chars().map(|it| u8::try_from(it).unwrap()).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
    ]
}

/// Runs `arguments` with the file `name` saved in each way, and compares what is printed.
#[track_caller]
fn assert_same_however_saved(folder: &Folder, name: &str, text: &str, arguments: &[&str]) {
    folder.write(name, text);
    let expected = folder.ok(arguments);
    for (way, bytes) in ways_of_saving(text) {
        folder.write(name, bytes);
        let outcome = folder.run(arguments);
        let (guesses, others): (Vec<_>, Vec<_>) =
            outcome.stderr.split_inclusive('\n').partition(|line| line.contains("which is a guess"));
        assert_eq!(
            (&outcome.stdout, &others.concat()),
            (&expected.stdout, &expected.stderr),
            "{name} with {way}"
        );
        assert!(guesses.is_empty() || way == "Windows-1252", "{name} with {way}");
    }
}

#[test]
fn every_text_format_is_read_however_it_was_saved() {
    let part = "use <scadkit.scad>\npart(\"Tür\") ";
    let folder = Folder::with(&[
        ("solid.scad", &format!("{part} cube(2);")),
        ("flat.scad", &format!("{part} square(2);")),
    ]);
    for format in ["json", "gltf", "stl", "obj", "off", "ply", "svg", "dxf"] {
        let script = if matches!(format, "svg" | "dxf") { "flat.scad" } else { "solid.scad" };
        let mut text = folder.ok(&["convert", script, "-", "--to", format, "--ascii"]).stdout;
        if let Ok(json) = serde_json::from_str::<serde_json::Value>(&text) {
            text = format!("{json:#}\n");
        }
        let name = format!("ma pièce.{}", format.to_uppercase());
        assert_same_however_saved(&folder, &name, &text, &["inspect", &name, "--json"]);
    }
}

#[test]
fn all_that_a_script_reads_is_read_however_it_was_saved() {
    let files = [
        (
            "a.SCAD",
            "w = 1;\ninclude <mes pièces\\b.scad>\necho(w, name, import(\"c.json\"));\nsurface(\"d.DAT\");\n",
        ),
        ("mes pièces/b.scad", "// Größe\nname = \"Tür\";\n"),
        ("c.json", "{\n  \"name\": [\"Tür\", 2]\n}\n"),
        ("d.DAT", "# Höhe\n1 2\n3 4\n"),
        ("a.json", "{\n  \"parameterSets\": {\"groß\": {\"w\": \"4\"}}\n}\n"),
    ];
    let (folder, arguments) = (Folder::with(&files), ["inspect", "a.SCAD", "-P", "groß"]);
    assert_eq!(folder.ok(&arguments).stderr, "ECHO: 4, \"Tür\", { name = [\"Tür\", 2]; }\n");
    for (name, text) in files {
        // A path has to be spelt as the file is named.
        let text = text.replace("mes pièces\\b", "b");
        folder.write("b.scad", files[1].1);
        assert_same_however_saved(&folder, name.trim_start_matches("mes pièces/"), &text, &arguments);
    }
}

#[test]
fn a_script_that_mixes_encodings_gets_a_note() {
    let folder = Folder::with(&[]);
    folder.write("a.scad", ["echo(\"Tür\");\n// caf".as_bytes(), b"\xe9\ncube(1);"].concat());
    let stderr = folder.ok(&["inspect", "a.scad"]).stderr;
    assert!(stderr.contains("mixes encodings: line 2") && stderr.contains("ECHO: \"Tür\""), "{stderr}");
}

#[test]
fn a_code_page_is_guessed_with_a_note() {
    let folder = Folder::with(&[]);
    let words: [(&[u8], _, _); 5] = [
        (b"90\xb0 \xb15 \xb5m", "90° ±5 µm", "windows-1252"),
        (b"\xca\xee\xed\xf2\xf3\xf0", "Контур", "windows-1251"),
        (b"\xc4\xe3\xba\xc3", "你好", "GBK"),
        (b"\x95\x5c\x8e\xa6", "表示", "Shift_JIS"),
        (b"\xc7\xd1\xb1\xdb", "한글", "EUC-KR"),
    ];
    for (bytes, text, code_page) in words {
        folder.write("a.scad", [b"cube(1); echo(\"", bytes, b"\");"].concat());
        let stderr = folder.ok(&["inspect", "a.scad"]).stderr;
        assert!(stderr.contains(&format!("ECHO: \"{text}\"")) && stderr.contains(code_page), "{stderr}");
    }
}
