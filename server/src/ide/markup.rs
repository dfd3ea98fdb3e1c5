//! Text with a little structure, in which the user's words can never become markup.

use mgtp_engine::program::Language;

use super::run::Action;
use super::wording::{clip, visible};

const MAX_LINE: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Block {
    Heading(String),
    /// What stands between backticks is code.
    Text(String),
    Code(Language, String),
}

/// Leads to a command that shows in full what the text shows a part of.
#[derive(Clone, Debug)]
pub struct Link {
    pub label: &'static str,
    /// Its title is that of the code action that does the same.
    pub action: Action,
    /// The place to run it at, if it needs one.
    pub offset: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Markup {
    blocks: Vec<Block>,
    /// They stand together, after the blocks.
    links: Vec<Link>,
    /// Whether a list was cut.
    is_partial: bool,
}

impl Markup {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    /// The heading of a list of which so many items are shown.
    pub fn counted_heading(&mut self, title: &str, shown: usize, total: usize) {
        self.is_partial |= shown < total;
        self.heading(if shown < total {
            format!("{title} ({shown} of {total})")
        } else {
            title.into()
        });
    }

    pub fn link(&mut self, link: Link) {
        self.links.push(link);
    }

    /// Changes the running text, but no code.
    pub fn rewrite_text(&mut self, rewrite: impl Fn(&str) -> String) {
        for block in &mut self.blocks {
            if let Block::Text(text) = block {
                *text = rewrite(text);
            }
        }
    }

    /// For an editor that cannot follow a link: where to find what was left out.
    fn directions(&self) -> Option<String> {
        let titles = self.links.iter().map(|link| format!("“{}”", link.action.title));
        let titles = titles.collect::<Vec<_>>().join(", ");
        (self.is_partial && !titles.is_empty())
            .then(|| format!("The rest is in the code actions: {titles}."))
    }

    pub fn text(&mut self, text: impl AsRef<str>) {
        self.blocks.push(Block::Text(visible(text.as_ref())));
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
            self.blocks.push(Block::Code(language, shown.join("\n")));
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
        self.blocks.iter().map(text).chain(self.directions()).collect::<Vec<_>>().join("\n\n")
    }

    pub fn markdown(&self) -> String {
        self.markdown_with(&|_| None)
    }

    /// `address` gives the target of a link, if the editor can follow one.
    pub fn markdown_with(&self, address: &dyn Fn(&Link) -> Option<String>) -> String {
        let render = |block: &Block| match block {
            Block::Heading(text) => format!("**{}**", escape(text)),
            Block::Text(text) => text.lines().map(paragraph_line).collect::<Vec<_>>().join("  \n"),
            Block::Code(language, code) => {
                let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest + 1));
                format!("{fence}{}\n{code}\n{fence}", language.id())
            }
        };
        let links =
            self.links.iter().filter_map(|it| Some(format!("[{}]({})", it.label, address(it)?)));
        let links = links.collect::<Vec<_>>().join(" · ");
        let footer =
            if links.is_empty() { self.directions().as_deref().map(escape) } else { Some(links) };
        self.blocks.iter().map(render).chain(footer).collect::<Vec<_>>().join("\n\n")
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        Self { blocks: vec![Block::Text(visible(text))], ..Self::default() }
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
