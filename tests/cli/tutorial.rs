//! Runs the commands that the tutorial, the README and the page on bills show, and compares what they print.

use crate::common::{Folder, sample};

/// The contents of the code blocks in `language`, in order.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Returns how many commands there were. A line that ends in `…` only has to start as shown.
fn follow(page: &str, folder: &Folder) -> usize {
    let commands: Vec<_> =
        blocks(page, "console").flat_map(|block| block.split("$ scadkit ").skip(1)).collect();
    for command in &commands {
        let (arguments, shown) = command.split_once('\n').unwrap();
        let outcome = folder.run(&Vec::from_iter(arguments.split(' ')));
        let printed = outcome.stderr + &outcome.stdout;
        let agrees = |(shown, printed): (&str, &str)| match shown.strip_suffix('…') {
            Some(start) => printed.starts_with(start),
            None => printed == shown,
        };
        assert!(
            shown.lines().count() == printed.lines().count()
                && shown.lines().zip(printed.lines()).all(agrees),
            "`scadkit {arguments}` prints:\n{printed}"
        );
    }
    commands.len()
}

#[test]
fn the_tutorial_works_as_shown() {
    let (page, folder) = (include_str!("../../docs/tutorial.md"), Folder::with(&[]));
    for script in blocks(page, "openscad") {
        folder.write(script.lines().next().unwrap().strip_prefix("// ").unwrap(), script);
    }
    assert_eq!(follow(page, &folder), page.matches("\n$ ").count());
    assert_eq!(folder.names("out"), ["base.stl", "lid.stl"]);
}

#[test]
fn the_page_on_bills_works_as_shown() {
    let page = include_str!("../../docs/bom.md");
    let folder = Folder::with(&[("stool.scad", blocks(page, "openscad").next().unwrap())]);
    assert_eq!(follow(page, &folder), 1);
}

#[test]
fn the_readme_works_as_shown() {
    let folder =
        Folder::with(&[("samples/shelf.scad", &std::fs::read_to_string(sample("shelf.scad")).unwrap())]);
    assert!(follow(include_str!("../../README.md"), &folder) > 0);
}
