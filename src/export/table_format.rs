//! A table of text as CSV, Markdown or LaTeX, in which every cell stays plain text.

use super::spreadsheet_safe_csv;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TableFormat {
    Csv,
    Markdown,
    Latex,
}

/// The names of the letters from α to ω in LaTeX's maths mode, which has no omicron.
const GREEK: &str = "\\alpha \\beta \\gamma \\delta \\epsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \\nu \
    \\xi o \\pi \\rho \\varsigma \\sigma \\tau \\upsilon \\phi \\chi \\psi \\omega";

impl TableFormat {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn name(self) -> &'static str {
        match self {
            Self::Csv => "CSV",
            Self::Markdown => "Markdown",
            Self::Latex => "LaTeX",
        }
    }

    /// A paragraph to follow a table. A CSV has no place for one.
    pub fn legend(self, text: &str) -> String {
        let escape = match self {
            Self::Csv => return String::new(),
            Self::Markdown => escape_markdown,
            Self::Latex => escape_latex,
        };
        format!("\n{}\n", text.chars().map(escape).collect::<String>())
    }

    /// Writes `rows`, of which the first holds the headings.
    pub fn write(self, rows: Vec<Vec<String>>) -> String {
        let columns = rows.first().map_or(0, Vec::len);
        let lines = |escape: fn(char) -> String, [start, separator, end]: [&str; 3]| {
            let cell = |text: &String| text.replace(char::is_control, " ").chars().map(escape).collect::<String>();
            let line = |row: &Vec<String>| row.iter().map(cell).collect::<Vec<_>>().join(separator);
            let mut lines = rows.iter().map(|row| format!("{start}{}{end}\n", line(row)));
            (lines.next().unwrap_or_default(), lines.collect::<String>())
        };
        match self {
            // A byte-order mark belongs to a file, and not on the clipboard.
            Self::Csv => String::from_utf8_lossy(&spreadsheet_safe_csv(rows)).trim_start_matches('\u{feff}').to_owned(),
            Self::Markdown => {
                let (head, body) = lines(escape_markdown, ["| ", " | ", " |"]);
                format!("{head}|{}\n{body}", "---|".repeat(columns))
            }
            Self::Latex => {
                let (head, body) = lines(escape_latex, ["", " & ", " \\\\"]);
                let alignment = "l".repeat(columns);
                format!("\\begin{{tabular}}{{{alignment}}}\n\\hline\n{head}\\hline\n{body}\\hline\n\\end{{tabular}}\n")
            }
        }
    }
}

fn escape_markdown(character: char) -> String {
    if "\\`*_[]<>|&~$".contains(character) { format!("\\{character}") } else { character.to_string() }
}

fn escape_latex(character: char) -> String {
    match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        // At the start of a row, these would be read as options of the `\\` before them.
        '[' | '*' => format!("{{{character}}}"),
        '<' | '>' | '|' => format!("${character}$"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '°' => "$^\\circ$".to_owned(),
        '‖' => "$\\|$".to_owned(),
        '−' => "$-$".to_owned(),
        '…' => "\\dots{}".to_owned(),
        'α'..='ω' => format!("${}$", GREEK.split(' ').nth(character as usize - 'α' as usize).unwrap_or("?")),
        _ => character.to_string(),
    }
}
