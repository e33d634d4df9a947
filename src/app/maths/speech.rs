//! Formulas in words, for screen readers. Words serve the desktop and the browser alike, which MathML would not.

use pulldown_cmark::{Event, Options, Parser, TagEnd};
use ratex_parser::ParseNode;

use super::typeset::MAX_TEX_BYTES;

/// The symbols whose TeX names, without the backslash, are not what is said.
#[rustfmt::skip]
const WORDS: [(&str, &str); 49] = [
    ("=", "equals"), ("+", "plus"), ("-", "minus"), ("/", "over"), ("<", "is less than"), (">", "is greater than"),
    ("(", "open paren"), (")", "close paren"), ("[", "open bracket"), ("]", "close bracket"), ("|", "bar"), ("*", "star"),
    ("\\|", "double bar"), ("\\Vert", "double bar"), ("\\lVert", "norm of"), ("\\rVert", "end norm"), ("\\vert", "bar"),
    ("\\lvert", "absolute value of"), ("\\rvert", "end absolute value"), ("\\{", "open brace"), ("\\}", "close brace"),
    ("\\le", "is at most"), ("\\leq", "is at most"), ("\\ge", "is at least"), ("\\geq", "is at least"),
    ("\\approx", "is about"), ("\\times", "cross"), ("\\cdot", "dot"), ("\\otimes", "tensor product"), ("\\pm", "plus or minus"),
    ("\\to", "tends to"), ("\\leftarrow", "becomes"), ("\\infty", "infinity"), ("\\top", "transpose"), ("\\%", "percent"),
    ("\\varepsilon", "epsilon"), ("\\varphi", "phi"), ("\\vartheta", "theta"), ("\\ddot", "double dot"), ("\\int", "integral"),
    ("\\widehat", "hat"), ("\\widetilde", "tilde"), ("\\vec", "vector"), ("\\sin", "sine"), ("\\cos", "cosine"),
    ("\\tan", "tangent"), ("\\ln", "natural log"), ("\\@not", "not"), (".", ""),
];

/// A formula as it is read aloud. TeX that cannot be parsed is left as it is.
pub fn formula_in_words(tex: &str) -> String {
    let tex =
        tex.split('`').enumerate().map(|(at, part)| if at % 2 == 0 { part.to_owned() } else { format!("{{{part}}}") });
    let tex: String = tex.collect();
    let nodes = Some(&tex).filter(|tex| tex.len() <= MAX_TEX_BYTES).and_then(|tex| ratex_parser::parse(tex).ok());
    let words = nodes.map_or(tex, |nodes| sequence(&nodes));
    words
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace(" ,", ",")
        .replace(",,", ",")
        .trim_end_matches(',')
        .to_owned()
}

/// Markdown as plain text, with its formulas in words.
pub fn markdown_in_words(markdown: &str) -> String {
    let piece = |event| match event {
        Event::Text(text) | Event::Code(text) => text.into_string(),
        Event::InlineMath(tex) | Event::DisplayMath(tex) => formula_in_words(&tex),
        Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Paragraph | TagEnd::Item) => " ".to_owned(),
        _ => String::new(),
    };
    Parser::new_ext(markdown, Options::ENABLE_MATH).map(piece).collect::<String>().trim().to_owned()
}

fn symbol(tex: &str) -> String {
    match (WORDS.iter().find(|(known, _)| *known == tex), tex.strip_prefix('\\')) {
        (Some((_, words)), _) => (*words).to_owned(),
        (None, Some(name)) if name.starts_with(char::is_uppercase) => format!("capital {}", name.to_lowercase()),
        (None, name) => name.unwrap_or(tex).to_owned(),
    }
}

/// The character of a node that is a digit or a decimal point.
fn numeral(node: &ParseNode) -> Option<&str> {
    match node {
        ParseNode::TextOrd { text, .. } if text.chars().all(|c| c.is_ascii_digit() || c == '.') => Some(text),
        ParseNode::SupSub { base: Some(base), .. } => numeral(base),
        _ => None,
    }
}

fn sequence(nodes: &[ParseNode]) -> String {
    let mut words = String::new();
    let mut is_in_number = false;
    for node in nodes {
        if !(is_in_number && numeral(node).is_some()) {
            words.push(' ');
        }
        is_in_number = numeral(node).is_some() && matches!(node, ParseNode::TextOrd { .. });
        words += &spoken(node);
    }
    words.trim().to_owned()
}

/// Letters that are set upright, and so are a word.
fn word(nodes: &[ParseNode]) -> String {
    let letter = |node: &ParseNode| match node {
        ParseNode::MathOrd { text, .. } | ParseNode::TextOrd { text, .. } if !text.starts_with('\\') => text.clone(),
        ParseNode::OrdGroup { body, .. } => word(body),
        other => format!(" {} ", spoken(other)),
    };
    nodes.iter().map(letter).collect()
}

fn is_one_word(words: &str) -> bool {
    !words.trim().contains(' ')
}

fn superscript(node: &ParseNode) -> String {
    let words = spoken(node);
    match words.trim() {
        "2" => "squared".to_owned(),
        "3" => "cubed".to_owned(),
        "circ" => "degrees".to_owned(),
        "minus 1" => "inverse".to_owned(),
        "T" => "transpose".to_owned(),
        mark @ ("transpose" | "cross" | "prime" | "star") => mark.to_owned(),
        _ if is_one_word(&words) => format!("to the {words}"),
        _ => format!("to the power {words}, end power,"),
    }
}

fn spoken(node: &ParseNode) -> String {
    use ParseNode as N;
    match node {
        N::TextOrd { text, .. } if numeral(node).is_some() => text.clone(),
        N::Atom { text, .. } | N::MathOrd { text, .. } | N::TextOrd { text, .. } => symbol(text),
        N::DelimSizing { delim, .. } | N::Middle { delim, .. } => symbol(delim),
        N::Op { name: Some(name), .. } => symbol(name),
        N::Text { body, .. } | N::OperatorName { body, .. } => word(body),
        N::Font { font, body, .. } if font == "mathrm" => word(std::slice::from_ref(body)),
        N::Font { body, .. } | N::Underline { body, .. } | N::Smash { body, .. } | N::Lap { body, .. } => spoken(body),
        N::HorizBrace { base, .. } | N::AccentUnder { base, .. } => spoken(base),
        N::OrdGroup { body, .. }
        | N::Op { body: Some(body), .. }
        | N::Color { body, .. }
        | N::Styling { body, .. }
        | N::Sizing { body, .. }
        | N::MClass { body, .. }
        | N::Pmb { body, .. }
        | N::HtmlMathMl { mathml: body, .. }
        | N::MathChoice { text: body, .. } => sequence(body),
        N::Accent { label, base, .. } => format!("{} {}", spoken(base), symbol(label)),
        N::Overline { body, .. } => format!("{} bar", spoken(body)),
        N::LeftRight { body, left, right, .. } => format!("{} {} {}", symbol(left), sequence(body), symbol(right)),
        N::SupSub { base, sup, sub, .. } => {
            let sub = sub.as_deref().map(|sub| format!("sub {}", spoken(sub)));
            let parts = [base.as_deref().map(spoken), sub, sup.as_deref().map(superscript)];
            parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
        }
        N::GenFrac { numer, denom, .. } => match [numer, denom].map(|part| spoken(part)) {
            [top, bottom] if is_one_word(&top) && is_one_word(&bottom) => format!("{top} over {bottom},"),
            [top, bottom] => format!("the fraction {top} over {bottom}, end fraction,"),
        },
        N::Sqrt { body, index, .. } => {
            let root = index.as_deref().map_or("the square root".to_owned(), |index| format!("root {}", spoken(index)));
            format!("{root} of {}, end root,", spoken(body))
        }
        N::Array { body, col_separation_type, .. } => {
            let separator = if col_separation_type.is_some() { " " } else { ", " };
            let row = |cells: &Vec<ParseNode>| cells.iter().map(spoken).collect::<Vec<_>>().join(separator);
            body.iter().map(row).collect::<Vec<_>>().join("; next row, ")
        }
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_read_as_a_lecturer_would_say_them() {
        for (tex, words) in [
            (r"J\dot\omega = -\omega^\times J\omega + u", "J omega dot equals minus omega cross J omega plus u"),
            (r"\omega_n = \sqrt{k/J}", "omega sub n equals the square root of k over J, end root"),
            (
                r"V = \tfrac12 \hat\theta^\top \Lambda^{-1} x^2",
                "V equals 1 over 2, theta hat transpose capital lambda inverse x squared",
            ),
            (r"\frac{a+b}{2} \le 12.5^\circ", "the fraction a plus b over 2, end fraction, is at most 12.5 degrees"),
            (r"0.3\,\mathrm{rad/s}", "0.3 rad/s"),
            (r"-`k_p` `\varepsilon`", "minus k sub p epsilon"),
        ] {
            assert_eq!(formula_in_words(tex), words);
        }
        assert_eq!(markdown_in_words("It **doubles**, as $k^2$."), "It doubles, as k squared.");
    }
}
