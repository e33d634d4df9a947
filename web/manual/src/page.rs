//! Turns one Markdown file of the manual into an HTML page.

use std::fs;
use std::path::{Component, Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd, TextMergeStream, html};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{RenderConfig, Storage};

use crate::{Outcome, examples, subscripts};

const CONTENTS: &str = "docs/README.md";

pub struct Page<'a> {
    pub checkout: &'a Path,
    /// The path of the Markdown file, from the checkout.
    pub source: &'a Path,
    /// Each file that the page links to is added to these.
    pub linked: &'a mut Vec<PathBuf>,
}

pub fn is_markdown(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "md")
}

/// The path on the site of a file in the checkout.
pub fn published(source: &Path) -> PathBuf {
    match source.extension() {
        _ if source.ends_with("README.md") => source.with_file_name("index.html"),
        _ if is_markdown(source) => source.with_extension("html"),
        None => source.with_extension("txt"),
        Some(_) => source.to_owned(),
    }
}

/// The path that a link leads to, with no `..` in it.
fn resolved(from: &Path, link: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for part in from.with_file_name(link).components() {
        match part {
            Component::ParentDir => _ = path.pop(),
            other => path.push(other),
        }
    }
    path
}

/// A heading's anchor as GitHub makes it, so that one link serves GitHub and the site.
pub fn anchor(heading: &str) -> String {
    heading.to_lowercase().replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "").trim().replace(' ', "-")
}

fn plain_text(events: &[Event]) -> String {
    let text = |event: &Event| match event {
        Event::Text(text) | Event::Code(text) => text.to_string(),
        _ => String::new(),
    };
    events.iter().map(text).collect()
}

fn to_html<'a>(events: impl IntoIterator<Item = Event<'a>>) -> String {
    let mut page = String::new();
    html::push_html(&mut page, events.into_iter());
    // These scroll sideways, which the keyboard can do only to what has the focus.
    page.replace("<pre>", "<pre tabindex=\"0\">").replace("<table>", "<table tabindex=\"0\">")
}

fn typeset(tex: &str) -> Outcome<String> {
    let storage = Storage::new();
    if let Some(error) = pulldown_latex::Parser::new(tex, &storage).find_map(Result::err) {
        return Err(error.to_string().into());
    }
    let mut mathml = String::new();
    let config = RenderConfig { display_mode: DisplayMode::Block, ..RenderConfig::default() };
    pulldown_latex::push_mathml(&mut mathml, pulldown_latex::Parser::new(tex, &storage), config)?;
    Ok(format!("<div class=\"equation\" tabindex=\"0\">{mathml}</div>"))
}

impl Page<'_> {
    /// The relative path up to the manual's folder.
    fn up(&self) -> String {
        "../".repeat(self.source.components().count() - 1)
    }

    /// The address on the site of a link in the page `from`. `None` for a source folder, which is not published.
    fn address(&mut self, from: &Path, link: &str) -> Outcome<Option<String>> {
        if link.starts_with("https:") || link.starts_with('#') {
            return Ok(Some(link.to_owned()));
        }
        let (file, anchor) = link.split_at(link.find('#').unwrap_or(link.len()));
        let target = resolved(from, file);
        if fs::metadata(self.checkout.join(&target)).map_err(|error| format!("{link}: {error}"))?.is_dir() {
            return Ok(None);
        }
        let address = format!("{}{}{anchor}", self.up(), published(&target).display());
        self.linked.push(target);
        Ok(Some(address))
    }

    fn block(&self, info: &str, block: Vec<Event>) -> Outcome<String> {
        let code = plain_text(&block);
        let language = info.split_whitespace().next().unwrap_or_default();
        if language == "math" {
            return typeset(&code);
        }
        let link = examples::fragment(self.checkout, language, &code)
            .map(|fragment| format!("<a class=\"lab\" href=\"{}../#{fragment}\">Open in the lab</a>", self.up()));
        Ok(format!("<div class=\"example\">{}{}</div>", link.unwrap_or_default(), to_html(block)))
    }

    fn events<'a>(&mut self, from: &Path, text: &'a str) -> Outcome<Vec<Event<'a>>> {
        let mut parser = TextMergeStream::new(Parser::new_ext(text, Options::ENABLE_TABLES));
        let mut events = Vec::new();
        while let Some(mut event) = parser.next() {
            let Event::Start(tag) = &mut event else {
                match &event {
                    Event::Text(text) => events.extend(subscripts::set(text)),
                    _ => events.push(event),
                }
                continue;
            };
            let end = Event::End(tag.to_end());
            let mut inside = || parser.by_ref().take_while(|event| *event != end).collect::<Vec<_>>();
            match tag {
                Tag::CodeBlock(CodeBlockKind::Fenced(info)) => {
                    let info = info.clone();
                    let block = [vec![event], inside(), vec![end]].concat();
                    events.push(Event::Html(self.block(&info, block)?.into()));
                }
                Tag::CodeBlock(_) => events.extend([vec![event], inside(), vec![end]].concat()),
                Tag::Heading { id, .. } => {
                    let heading = inside();
                    *id = Some(anchor(&plain_text(&heading)).into());
                    events.extend([vec![event], heading, vec![end]].concat());
                }
                Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. } => match self.address(from, dest_url)? {
                    Some(address) => {
                        *dest_url = address.into();
                        events.push(event);
                    }
                    None => events.extend(inside()),
                },
                _ => events.push(event),
            }
        }
        Ok(events)
    }

    /// The headings and the links of the contents page.
    fn menu(&mut self) -> Outcome<String> {
        let text = fs::read_to_string(self.checkout.join(CONTENTS))?;
        let entry = |line: &str| match line.strip_prefix("## ") {
            Some(heading) => Some(format!("\n**{heading}**\n\n")),
            None => line.split_once("): ").map(|(link, _)| format!("{link})\n")),
        };
        let menu: String = text.lines().filter_map(entry).collect();
        Ok(to_html(self.events(Path::new(CONTENTS), &menu)?))
    }

    pub fn html(&mut self) -> Outcome<String> {
        let text = fs::read_to_string(self.checkout.join(self.source))?;
        let events = self.events(self.source, &text)?;
        let first_heading = events.split(|event| matches!(event, Event::End(TagEnd::Heading(_)))).next();
        let title = to_html([Event::Text(plain_text(first_heading.unwrap_or_default()).into())]);
        self.framed(&title, &to_html(events))
    }

    /// A whole page, with the header and the menu. Both arguments are HTML.
    pub fn framed(&mut self, title: &str, body: &str) -> Outcome<String> {
        Ok(include_str!("../page.html")
            .replace("@UP@", &self.up())
            .replace("@TITLE@", title)
            .replace("@MENU@", &self.menu()?)
            .replace("@BODY@", body))
    }
}
