//! One page of the manual as HTML.

use pulldown_cmark::{Alignment, Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

/// Keeps a heading's id from clashing with the application's. web-ui/src/shell/help.rs looks headings up by it.
const ID_PREFIX: &str = "manual-";

/// A link within the manual becomes a button with `data-to`, and any other link plain text.
pub fn render(markdown: &str) -> String {
    let events: Vec<_> = Parser::new_ext(markdown, Options::ENABLE_TABLES).collect();
    let mut link_end = "";
    let adapted = events.iter().enumerate().map(|(index, event)| match event {
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text.clone()),
        Event::Start(Tag::Heading { level, .. }) => {
            let id = heading_id(events.iter().skip(index));
            Event::Html(format!(r#"<{} id="{ID_PREFIX}{id}">"#, below(*level)).into())
        }
        Event::End(TagEnd::Heading(level)) => Event::End(TagEnd::Heading(below(*level))),
        Event::Start(Tag::Link { dest_url, .. }) if is_in_manual(dest_url) => {
            link_end = "</button>";
            Event::Html(format!(r#"<button type="button" class="link" data-to="{dest_url}">"#).into())
        }
        Event::Start(Tag::Link { .. }) => Event::Html("".into()),
        Event::End(TagEnd::Link) => Event::Html(std::mem::take(&mut link_end).into()),
        // Alignment is written as an inline style, which the page's security policy refuses.
        Event::Start(Tag::Table(columns)) => Event::Start(Tag::Table(vec![Alignment::None; columns.len()])),
        other => other.clone(),
    });
    let mut page = String::new();
    html::push_html(&mut page, adapted);
    page
}

/// The application has the only `h1`.
fn below(level: HeadingLevel) -> HeadingLevel {
    HeadingLevel::try_from(level as usize + 1).unwrap_or(level)
}

fn is_in_manual(url: &str) -> bool {
    url.chars().all(|c| c.is_ascii_alphanumeric() || "-_.#".contains(c))
}

/// The id that GitHub gives the heading with which these events start.
fn heading_id<'a>(events: impl Iterator<Item = &'a Event<'a>>) -> String {
    let heading = events.take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_))));
    let texts = heading.filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.chars()),
        _ => None,
    });
    let kept = texts.flatten().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.map(|c| if c == ' ' { '-' } else { c.to_ascii_lowercase() }).collect()
}

#[cfg(test)]
mod tests {
    use super::render;

    #[test]
    fn links_stay_in_the_manual_and_markup_stays_text() {
        let page =
            render("# Id `rules`, too\n\n[a](profiles.md#id-rules) [b](../codec/README.md) <img src=x>");
        let expected = [
            r#"<h2 id="manual-id-rules-too">Id <code>rules</code>, too</h2>"#,
            r#"<p><button type="button" class="link" data-to="profiles.md#id-rules">a</button> b &lt;img src=x&gt;</p>"#,
        ];
        assert_eq!(page.lines().collect::<Vec<_>>(), expected);
    }
}
