//! A user's parameter file, changed so that it starts from an output.

use crate::lines::Lines;

/// The name under which a [`WholeRun`] is stored beside the output.
pub const RUN_FILE: &str = "isobh_run.par";

/// Starts each line that has become a comment.
const MARK: &str = "# (isobh) ";

/// A parameter file that runs as it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WholeRun {
    /// The user's file, with each conflicting statement as a comment, and then the loading lines.
    pub text: String,
    /// The lines of the user's file that changed, from 1 and in rising order.
    pub changed: Vec<usize>,
    /// What still has to be done by hand. The text repeats each as a comment.
    pub warnings: Vec<String>,
}

impl WholeRun {
    pub(super) fn new(original: &str, lines: &Lines<'_>) -> Self {
        let (mut text, mut changed, mut copied) = (String::new(), Vec::new(), 0);
        for (number, statement) in lines.settings.statements.iter().enumerate() {
            let (rivals, others): (Vec<&str>, Vec<&str>) = (statement.thorns.iter())
                .map(String::as_str)
                .partition(|thorn| lines.rivals.contains(&thorn.to_ascii_lowercase()));
            if rivals.is_empty() && !lines.dropped.contains(&number) {
                continue;
            }
            text += &original[copied..statement.span.start];
            copied = statement.span.end;
            let written = &original[statement.span.clone()];
            text += MARK;
            text += &written.replace('\n', &format!("\n{MARK}"));
            changed.extend((statement.line..).take(written.lines().count()));
            if !others.is_empty() {
                text += &format!("\nActiveThorns = \"{}\"", others.join(" "));
            }
            // Another statement on the same line must not become part of the comment.
            let rest = original[copied..].trim_start_matches([' ', '\t', '\r']);
            if !rest.is_empty() && !rest.starts_with(['\n', '#']) {
                text.push('\n');
            }
        }
        text += &original[copied..];
        if !text.ends_with('\n') {
            text.push('\n');
        }
        changed.dedup();
        Self {
            text: text + &lines.loading.text,
            changed,
            warnings: lines.loading.warnings.clone(),
        }
    }

    /// The file's name and the lines that changed, in one line.
    pub fn summary(&self) -> String {
        let ranges = (self.changed.chunk_by(|line, next| line + 1 == *next)).map(|run| match run {
            [first, .., last] => format!("{first}–{last}"),
            _ => run[0].to_string(),
        });
        let ranges = ranges.collect::<Vec<_>>().join(", ");
        let change = match self.changed.len() {
            0 => "no line changed".to_owned(),
            1 => format!("line {ranges} as a comment"),
            _ => format!("lines {ranges} as comments"),
        };
        format!("{RUN_FILE}: the Cactus file with {change}, and the loading lines")
    }
}
