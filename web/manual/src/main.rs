//! Builds the site's manual: `manual CHECKOUT FOLDER`. It starts from the README, and follows every link.

mod examples;
mod page;
mod search;
mod subscripts;

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use page::Page;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn write(path: &Path, bytes: &[u8]) -> Outcome<()> {
    fs::create_dir_all(path.parent().ok_or("a page has no folder")?)?;
    Ok(fs::write(path, bytes)?)
}

fn publish(checkout: &Path, folder: &Path) -> Outcome<()> {
    let mut waiting = vec![PathBuf::from("README.md")];
    let mut done = BTreeSet::new();
    let mut index = Vec::new();
    while let Some(source) = waiting.pop() {
        if !done.insert(source.clone()) {
            continue;
        }
        let mut page = Page { checkout, source: &source, linked: &mut waiting };
        let bytes = match page::is_markdown(&source) {
            true => page.html().map_err(|error| format!("{}: {error}", source.display()))?.into_bytes(),
            false => fs::read(checkout.join(&source))?,
        };
        write(&folder.join(page::published(&source)), &bytes)?;
        if page::is_markdown(&source) {
            index.extend(search::sections(&source, &fs::read_to_string(checkout.join(&source))?));
        }
    }
    let results = Path::new("search.html");
    let html = Page { checkout, source: results, linked: &mut Vec::new() }.framed("Search", search::RESULTS)?;
    write(&folder.join(results), html.as_bytes())?;
    write(&folder.join("search.json"), &serde_json::to_vec(&index)?)?;
    write(&folder.join("search.js"), include_bytes!("../search.js"))?;
    write(&folder.join("manual.css"), include_bytes!("../manual.css"))
}

fn main() -> Outcome<()> {
    match &env::args_os().skip(1).map(PathBuf::from).collect::<Vec<_>>()[..] {
        [checkout, folder] => publish(checkout, folder),
        _ => Err("usage: manual CHECKOUT FOLDER".into()),
    }
}
