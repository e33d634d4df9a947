//! Parses Markdown into a [`Lesson`]. The `#` heading is its title, and each `##` heading starts a step.

use std::ops::Range;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag};

use super::step_scene::StepBuilder;
use super::{Answer, Lesson, LessonStep, Prose};
use crate::scene::{Diagnostic, SceneError};

const MAX_STEPS: usize = 100;

/// A top-level Markdown block.
enum MarkdownBlock {
    Title(String),
    Step(String),
    Section(Section),
    /// The TOML of a step.
    Toml(String),
    Answers(Vec<Range<usize>>),
    Text,
}

#[derive(Clone, Copy, Default)]
enum Section {
    #[default]
    Text,
    Hint,
    Afterwards,
}

/// A step's Markdown, collected before it is parsed.
#[derive(Default)]
struct StepDraft {
    title: String,
    start: usize,
    section: Section,
    /// The Markdown of each [`Section`], in order.
    texts: [String; 3],
    answers: Vec<Range<usize>>,
    /// The step's TOML block, with its byte offset in the lesson.
    toml_block: Option<(String, usize)>,
}

fn blocks(text: &str) -> Vec<(MarkdownBlock, Range<usize>)> {
    let mut blocks = Vec::new();
    let mut depth = 0;
    for (event, span) in Parser::new_ext(text, Options::ENABLE_TASKLISTS | Options::ENABLE_MATH).into_offset_iter() {
        match (&event, blocks.last_mut()) {
            (Event::Start(tag), _) if depth == 0 => blocks.push((block(tag, &text[span.clone()]), span)),
            (_, _) if depth == 0 => blocks.push((MarkdownBlock::Text, span)),
            (Event::Text(words), Some((MarkdownBlock::Toml(toml), _))) => *toml += words,
            (Event::Start(Tag::Item), Some((MarkdownBlock::Answers(items), _))) if depth == 1 => items.push(span),
            _ => {}
        }
        depth += i32::from(matches!(event, Event::Start(_))) - i32::from(matches!(event, Event::End(_)));
    }
    blocks
}

fn block(tag: &Tag, source: &str) -> MarkdownBlock {
    let words = source.lines().next().unwrap_or_default().trim_matches(['#', ' ', '\t']).to_owned();
    match tag {
        Tag::Heading { level: HeadingLevel::H1, .. } => MarkdownBlock::Title(words),
        Tag::Heading { level: HeadingLevel::H2, .. } => MarkdownBlock::Step(words),
        Tag::Heading { .. } if words.eq_ignore_ascii_case("hint") => MarkdownBlock::Section(Section::Hint),
        Tag::Heading { .. } if words.eq_ignore_ascii_case("afterwards") => MarkdownBlock::Section(Section::Afterwards),
        Tag::CodeBlock(CodeBlockKind::Fenced(info)) if info.to_lowercase().split_whitespace().eq(["toml", "step"]) => {
            MarkdownBlock::Toml(String::new())
        }
        Tag::List(_) if parse_checkbox(source).is_some() => MarkdownBlock::Answers(Vec::new()),
        _ => MarkdownBlock::Text,
    }
}

/// Whether an item of a list has its box ticked, and what follows the box.
fn parse_checkbox(item: &str) -> Option<(bool, &str)> {
    let rest = item.trim_start().split_once([' ', '\t'])?.1.trim_start();
    [("[ ]", false), ("[x]", true), ("[X]", true)]
        .into_iter()
        .find_map(|(mark, is)| Some((is, rest.strip_prefix(mark)?)))
}

/// Replaces the no-break spaces that word processors put in heading and list markers, where Markdown needs plain ones.
fn normalize_marker_spaces(text: &str) -> String {
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    let line = |line: &str| {
        let marks = line.find(|c: char| !c.is_whitespace() && !"#-*+[]xX".contains(c)).unwrap_or(line.len());
        let is_marked = line.trim_start().starts_with(['#', '-', '*', '+']);
        if is_marked { line[..marks].replace(is_odd_space, " ") + &line[marks..] } else { line.to_owned() }
    };
    text.split_inclusive('\n').map(line).collect()
}

pub fn lesson(id: String, name: String, text: &str, folder: &Path) -> Result<Lesson, SceneError> {
    let text = &normalize_marker_spaces(text);
    let mut title = None;
    let mut summary = String::new();
    let mut drafts = Vec::<StepDraft>::new();
    let to_error = |diagnostic: Diagnostic, span: Range<usize>| diagnostic.in_span(&name, text, span);
    for (block, span) in blocks(text) {
        match (block, drafts.last_mut()) {
            (MarkdownBlock::Title(words), None) if title.is_none() => title = Some(words),
            (MarkdownBlock::Step(title), _) => {
                drafts.push(StepDraft { title, start: span.start, ..StepDraft::default() })
            }
            (_, None) => summary += &format!("{}\n\n", &text[span]),
            (MarkdownBlock::Section(section), Some(draft)) => draft.section = section,
            (MarkdownBlock::Toml(toml), Some(draft)) => {
                if draft.toml_block.replace((toml, span.start)).is_some() {
                    return Err(to_error(Diagnostic::new("a step has one `toml step` block: join the two"), span));
                }
            }
            (MarkdownBlock::Answers(items), Some(draft)) => {
                draft.answers.extend(items);
                draft.section = Section::Afterwards;
            }
            (_, Some(draft)) => draft.texts[draft.section as usize] += &format!("{}\n\n", &text[span]),
        }
    }
    if !(1..=MAX_STEPS).contains(&drafts.len()) {
        let diagnostic =
            Diagnostic::new(format!("a lesson has from 1 to {MAX_STEPS} steps, and this has {}", drafts.len()));
        return Err(diagnostic.help("start each with a heading such as `## A first look`").in_source(name));
    }
    let mut builder = StepBuilder::new(folder);
    let steps = drafts.into_iter().map(|draft| step(draft, &mut builder, &name, text)).collect::<Result<_, _>>()?;
    let title = title.unwrap_or_else(|| Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into());
    Ok(Lesson { id, name, title, summary: summary.trim().to_owned(), steps })
}

fn step(draft: StepDraft, builder: &mut StepBuilder, name: &str, text: &str) -> Result<LessonStep, SceneError> {
    let line_at = |offset: usize| text[..offset].matches('\n').count() + 1;
    let to_error = |message: String| Diagnostic::new(message).in_span(name, text, draft.start..text.len());
    let prose = |source: &str| Prose::new(source).map_err(|error| to_error(error.to_string()));
    let answer = |span: &Range<usize>| {
        let (is_right, rest) = parse_checkbox(&text[span.clone()])
            .ok_or_else(|| to_error("each answer starts with `- [ ]` or `- [x]`".into()))?;
        let (first, others) = rest.split_once('\n').unwrap_or((rest, ""));
        let explanation = others.lines().map(str::trim).collect::<Vec<_>>().join("\n");
        Ok(Answer { text: prose(first)?, explanation: prose(&explanation)?, is_right })
    };
    let answers = draft.answers.iter().map(answer).collect::<Result<Vec<_>, SceneError>>()?;
    if !answers.is_empty() && !answers.iter().any(|answer| answer.is_right) {
        return Err(to_error("this prediction has no right answer: mark it `- [x]`".to_owned()));
    }
    let (toml, start) = draft.toml_block.clone().unwrap_or((String::new(), draft.start));
    let built = builder.build(&toml, &draft.title, name, line_at(start))?;
    if built.problem.is_some() && !answers.is_empty() {
        return Err(to_error("a step has a prediction or a `number`, not both".to_owned()));
    }
    let [own, hint, afterwards] = &draft.texts;
    Ok(LessonStep {
        line: line_at(draft.start),
        text: prose(own)?,
        hint: prose(hint)?,
        afterwards: prose(afterwards)?,
        title: draft.title,
        answers,
        problem: built.problem,
        scene: built.scene,
        solution: built.solution,
        selected: built.selected,
        checks: built.checks,
        former_titles: built.former_titles,
    })
}
