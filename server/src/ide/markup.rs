//! Text with a little structure, in which the user's words can never become markup.

use mgtp_engine::program::Language;

use super::wording::{clip, visible};

const MAX_LINE: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Heading(String),
    /// What stands between backticks is code.
    Text(String),
    Code(Language, String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup(Vec<Block>);

impl Markup {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.0.push(Block::Heading(text.into()));
    }

    pub fn text(&mut self, text: impl AsRef<str>) {
        self.0.push(Block::Text(visible(text.as_ref())));
    }

    /// The first `most` lines as a block, and then how many were left out.
    pub fn code(
        &mut self,
        language: Language,
        lines: impl IntoIterator<Item: AsRef<str>>,
        most: usize,
    ) {
        let mut lines = lines.into_iter();
        let fit =
            |line: &str| if line.len() > MAX_LINE { clip(line, MAX_LINE) } else { visible(line) };
        let shown: Vec<_> = lines.by_ref().take(most).map(|line| fit(line.as_ref())).collect();
        if !shown.is_empty() {
            self.0.push(Block::Code(language, shown.join("\n")));
        }
        match lines.count() {
            0 => {}
            rest => self.text(format!("… and {rest} more.")),
        }
    }

    pub fn plain(&self) -> String {
        let text = |(Block::Heading(text) | Block::Text(text) | Block::Code(_, text)): &Block| {
            text.clone()
        };
        self.0.iter().map(text).collect::<Vec<_>>().join("\n\n")
    }

    pub fn markdown(&self) -> String {
        let render = |block: &Block| match block {
            Block::Heading(text) => format!("**{}**", escape(text)),
            Block::Text(text) => text.lines().map(paragraph_line).collect::<Vec<_>>().join("  \n"),
            Block::Code(language, code) => {
                let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest + 1));
                format!("{fence}{}\n{code}\n{fence}", language.id())
            }
        };
        self.0.iter().map(render).collect::<Vec<_>>().join("\n\n")
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        Self(vec![Block::Text(visible(text))])
    }
}

fn paragraph_line(line: &str) -> String {
    let parts: Vec<_> = line.trim().split('`').collect();
    // With an odd or an empty pair of backticks, a renderer would pair them otherwise.
    let is_paired = parts.len() % 2 == 1 && !line.contains("``");
    let part =
        |(at, part): (usize, &&str)| if at % 2 == 1 { format!("`{part}`") } else { escape(part) };
    let line =
        if is_paired { parts.iter().enumerate().map(part).collect() } else { escape(line.trim()) };
    if line.starts_with(['#', '-', '+', '=']) { format!("\\{line}") } else { line }
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    let mut previous = ' ';
    for character in text.chars() {
        // An underscore that follows a letter cannot open emphasis.
        if "\\`*[]<>&|~".contains(character) || (character == '_' && !previous.is_alphanumeric()) {
            escaped.push('\\');
        }
        escaped.push(character);
        previous = character;
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_users_text_stays_text() {
        let markdown = |text: &str| Markup::from(text).markdown();
        assert_eq!(markdown("<img src=x> [a](b) a_b _c"), r"\<img src=x\> \[a\](b) a_b \_c");
        assert_eq!(markdown("see `p([X])`\n# no heading"), "see `p([X])`  \n\\# no heading");
        assert_eq!(markdown("`'a`<b>'`"), r"\`'a\`\<b\>'\`");
        assert_eq!(markdown("a\u{7}"), r"a\\u{7}");
    }

    #[test]
    fn code_cannot_close_its_fence_and_is_cut_with_a_count() {
        let mut markup = Markup::default();
        markup.code(Language::Mgtp, ["'```'.", "b.", "c."], 1);
        assert_eq!(markup.markdown(), "````mgtp\n'```'.\n````\n\n… and 2 more.");
    }
}
