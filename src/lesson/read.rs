//! Parses Markdown into a [`Lesson`]. The `#` heading is its title, and each `##` heading starts a step.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Options, Parser, Tag};

use super::step_scene::StepBuilder;
use super::{Answer, Lesson, LessonSource, LessonStep, Prose, Rules};
use crate::analysis::assignment::canonical_name;
use crate::analysis::study::stable_hash;
use crate::scene::{Diagnostic, SceneError};

const MAX_STEPS: usize = 100;

/// A top-level Markdown block.
enum MarkdownBlock {
    Title(String),
    Step(String),
    Section(Section),
    /// The TOML of a step.
    Toml(String),
    /// The TOML of an assignment's rules.
    Rules(String),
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
            (Event::Text(words), Some((MarkdownBlock::Toml(toml) | MarkdownBlock::Rules(toml), _))) => *toml += words,
            (Event::Start(Tag::Item), Some((MarkdownBlock::Answers(items), _))) if depth == 1 => items.push(span),
            _ => {}
        }
        depth += i32::from(matches!(event, Event::Start(_))) - i32::from(matches!(event, Event::End(_)));
    }
    blocks
}

fn block(tag: &Tag, source: &str) -> MarkdownBlock {
    let words = source.lines().next().unwrap_or_default().trim_matches(['#', ' ', '\t']).to_owned();
    let is_toml = |info: &str, kind: &str| info.to_lowercase().split_whitespace().eq(["toml", kind]);
    match tag {
        Tag::Heading { level: HeadingLevel::H1, .. } => MarkdownBlock::Title(words),
        Tag::Heading { level: HeadingLevel::H2, .. } => MarkdownBlock::Step(words),
        Tag::Heading { .. } if words.eq_ignore_ascii_case("hint") => MarkdownBlock::Section(Section::Hint),
        Tag::Heading { .. } if words.eq_ignore_ascii_case("afterwards") => MarkdownBlock::Section(Section::Afterwards),
        Tag::CodeBlock(CodeBlockKind::Fenced(info)) if is_toml(info, "step") => MarkdownBlock::Toml(String::new()),
        Tag::CodeBlock(CodeBlockKind::Fenced(info)) if is_toml(info, "assignment") => {
            MarkdownBlock::Rules(String::new())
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
pub fn normalize_marker_spaces(text: &str) -> String {
    let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
    let line = |line: &str| {
        let marks = line.find(|c: char| !c.is_whitespace() && !"#-*+[]xX".contains(c)).unwrap_or(line.len());
        let is_marked = line.trim_start().starts_with(['#', '-', '*', '+']);
        if is_marked { line[..marks].replace(is_odd_space, " ") + &line[marks..] } else { line.to_owned() }
    };
    text.split_inclusive('\n').map(line).collect()
}

/// The span of the lesson's `toml assignment` block, or else the empty span where one belongs.
#[cfg(feature = "gui")]
pub fn place_of_rules(text: &str) -> Range<usize> {
    let place = blocks(text).into_iter().find_map(|(block, span)| match block {
        MarkdownBlock::Rules(_) => Some(span.start..span.start + text[span].trim_end().len()),
        MarkdownBlock::Step(_) => Some(span.start..span.start),
        _ => None,
    });
    place.unwrap_or(text.len()..text.len())
}

/// The end of the first block that is in a step and that ends after `offset`, or else the end of the text.
#[cfg(feature = "gui")]
pub fn end_of_block_in_step(text: &str, offset: usize) -> usize {
    let in_steps = blocks(text).into_iter().skip_while(|(block, _)| !matches!(block, MarkdownBlock::Step(_)));
    let end = in_steps.map(|(_, span)| span.end).find(|end| *end > offset);
    text[..end.unwrap_or(text.len())].trim_end().len()
}

/// Parses a student's copy of a lesson or, for an empty name, the lecturer's own.
pub fn lesson(source: &Arc<LessonSource>, student: &str) -> Result<Lesson, SceneError> {
    let (name, text) = (source.name.clone(), &normalize_marker_spaces(&source.text));
    let mut title = None;
    let mut stated_rules = None;
    let mut summary = String::new();
    let mut drafts = Vec::<StepDraft>::new();
    let to_error = |diagnostic: Diagnostic, span: Range<usize>| diagnostic.in_span(&name, text, span);
    for (block, span) in blocks(text) {
        match (block, drafts.last_mut()) {
            (MarkdownBlock::Title(words), None) if title.is_none() => title = Some(words),
            (MarkdownBlock::Step(title), _) => {
                drafts.push(StepDraft { title, start: span.start, ..StepDraft::default() })
            }
            (MarkdownBlock::Rules(toml), None) => {
                let rules = toml_edit::de::from_str::<Rules>(&toml);
                stated_rules = Some(rules.map_err(|error| to_error(Diagnostic::new(error.message()), span))?);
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
    let canonical = canonical_name(student);
    let is_repeated = |(index, draft): &(usize, &StepDraft)| drafts[..*index].iter().any(|it| it.title == draft.title);
    if let Some((_, draft)) = drafts.iter().enumerate().find(is_repeated)
        && (stated_rules.is_some() || !canonical.is_empty())
    {
        let diagnostic = Diagnostic::new("answers are kept under a step's title, so this step needs one of its own");
        return Err(to_error(diagnostic, draft.start..text.len()));
    }
    let version = stable_hash(text[drafts[0].start..].trim().bytes()) as u32;
    let mut builder = StepBuilder::new(&source.folder, &canonical);
    let steps = drafts.into_iter().map(|draft| step(draft, &mut builder, &name, text)).collect::<Result<_, _>>()?;
    let title = title.unwrap_or_else(|| Path::new(&name).file_stem().unwrap_or_default().to_string_lossy().into());
    let id = source.id.clone().unwrap_or_else(|| format!("shared: {title}"));
    Ok(Lesson {
        id: if canonical.is_empty() { id } else { format!("{id} for {canonical}") },
        name,
        title,
        summary: summary.trim().to_owned(),
        steps,
        stated_rules,
        student: if canonical.is_empty() { String::new() } else { student.to_owned() },
        source: source.clone(),
        version,
    })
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
    let has_task = built.problem.is_some() || !answers.is_empty() || !built.scene.goals.is_empty();
    if !has_task && built.points.is_some_and(|points| points > 0.0) {
        return Err(to_error("a step with `points` needs a prediction, a `number` or a `goal`".to_owned()));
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
        points: built.points.unwrap_or(if has_task { 1.0 } else { 0.0 }),
        is_varied: built.is_varied,
        checks: built.checks,
        scene_files: built.files,
        former_titles: built.former_titles,
    })
}
