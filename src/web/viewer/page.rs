//! The page, put together from its parts.

use serde::Serialize;

/// These two serve the game's page too.
pub const SHARED_STYLE: &str = include_str!("page/shared.css");
pub const BOARD_SCRIPT: &str = include_str!("page/board.js");

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = concat!(
    include_str!("page/values.js"),
    include_str!("page/chess.js"),
    include_str!("page/model.js"),
    include_str!("page/terms.js"),
    include_str!("page/questions.js"),
    include_str!("page/story.js"),
    include_str!("page/position.js"),
    include_str!("page/detail.js"),
    include_str!("page/tree.js"),
    include_str!("page/find.js"),
    include_str!("page/main.js"),
);

/// With no `rows` in its data, the page asks the server that it came from.
pub fn page(data: &impl Serialize) -> serde_json::Result<String> {
    assemble(PAGE, &[SHARED_STYLE, STYLE], &[BOARD_SCRIPT, SCRIPT], data)
}

/// Fills in a page's three gaps.
pub fn assemble(
    page: &str,
    styles: &[&str],
    scripts: &[&str],
    data: &impl Serialize,
) -> serde_json::Result<String> {
    // With no `<` in it, no text can end the script element or start another.
    let data = serde_json::to_string(data)?.replace('<', "\\u003c");
    let page = page.replace("/*style*/", &styles.concat()).replace("/*script*/", &scripts.concat());
    Ok(page.replacen("/*data*/", &data, 1))
}
