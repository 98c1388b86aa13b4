//! The page, put together from its parts.

use serde::Serialize;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = concat!(
    include_str!("page/values.js"),
    include_str!("page/chess.js"),
    include_str!("page/model.js"),
    include_str!("page/why.js"),
    include_str!("page/detail.js"),
    include_str!("page/tree.js"),
    include_str!("page/find.js"),
    include_str!("page/main.js"),
);

/// With no `rows` in its data, the page asks the server that it came from.
pub fn page(data: &impl Serialize) -> serde_json::Result<String> {
    // With no `<` in it, no text can end the script element or start another.
    let data = serde_json::to_string(data)?.replace('<', "\\u003c");
    let page = PAGE.replace("/*style*/", STYLE).replace("/*script*/", SCRIPT);
    Ok(page.replacen("/*data*/", &data, 1))
}
