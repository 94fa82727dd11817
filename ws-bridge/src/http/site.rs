//! The page's files: built in and compressed beforehand, or read from `--site`.

use std::path::{Path, PathBuf};

use hyper::StatusCode;
use hyper::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, ETAG, HeaderMap, IF_NONE_MATCH, VARY,
};

use super::reply::{Refusal, Response, add_headers, list_items, reply};
use crate::StartError;

const NO_PAGE: &str = "This debug build of ws-bridge holds no page. Use scripts/run, or --site DIR.";

struct Asset {
    path: &'static str,
    etag: &'static str,
    plain: &'static [u8],
    gzip: &'static [u8],
    brotli: &'static [u8],
}

static ASSETS: &[Asset] = include!(concat!(env!("OUT_DIR"), "/assets.rs"));

pub enum Site {
    BuiltIn,
    Folder(PathBuf),
}

impl Site {
    pub fn new(folder: Option<&Path>) -> Result<Self, StartError> {
        match folder {
            None => Ok(Self::BuiltIn),
            Some(folder) if folder.join("index.html").is_file() => Ok(Self::Folder(folder.to_owned())),
            Some(folder) => Err(format!("--site {} holds no index.html", folder.display()).into()),
        }
    }

    pub async fn serve(&self, path: &str, headers: &HeaderMap) -> Result<Response, Refusal> {
        let path = path.strip_prefix('/').filter(|rest| !rest.is_empty()).unwrap_or("index.html");
        let response = match self {
            Self::BuiltIn if ASSETS.is_empty() => return Err(Refusal::new(StatusCode::NOT_FOUND, NO_PAGE)),
            Self::BuiltIn => ASSETS.iter().find(|asset| asset.path == path).map(|asset| asset.serve(headers)),
            Self::Folder(folder) => read_under(folder, path).await.map(|bytes| {
                reply(
                    StatusCode::OK,
                    &[(CONTENT_TYPE, content_type(path)), (CACHE_CONTROL, "no-cache")],
                    bytes,
                )
            }),
        };
        response.ok_or_else(|| Refusal::new(StatusCode::NOT_FOUND, "There is no such file."))
    }
}

impl Asset {
    fn serve(&self, request: &HeaderMap) -> Response {
        let caching = if has_hash(self.path) { "public, max-age=31536000, immutable" } else { "no-cache" };
        let headers = [(ETAG, self.etag), (CACHE_CONTROL, caching), (VARY, "Accept-Encoding")];
        if list_items(request, IF_NONE_MATCH).any(|etag| etag == self.etag) {
            return reply(StatusCode::NOT_MODIFIED, &headers, "");
        }
        let compressed = [("br", self.brotli), ("gzip", self.gzip)]
            .into_iter()
            .find(|(encoding, bytes)| bytes.len() < self.plain.len() && accepts(request, encoding));
        let mut response = reply(StatusCode::OK, &headers, compressed.map_or(self.plain, |(_, bytes)| bytes));
        add_headers(&mut response, &[(CONTENT_TYPE, content_type(self.path))]);
        if let Some((encoding, _)) = compressed {
            add_headers(&mut response, &[(CONTENT_ENCODING, encoding)]);
        }
        response
    }
}

async fn read_under(folder: &Path, path: &str) -> Option<Vec<u8>> {
    let is_plain_name =
        |name: &str| !name.is_empty() && !name.starts_with('.') && !name.contains(['\\', ':']);
    if !path.split('/').all(is_plain_name) {
        return None;
    }
    let file = folder.join(path);
    tokio::task::spawn_blocking(|| std::fs::read(file)).await.ok()?.ok()
}

fn accepts(request: &HeaderMap, encoding: &str) -> bool {
    list_items(request, ACCEPT_ENCODING).any(|item| {
        let (name, weight) = item.split_once(';').unwrap_or((item, ""));
        let declined = weight.trim().strip_prefix("q=").is_some_and(|weight| weight.parse() == Ok(0.0));
        name.trim().eq_ignore_ascii_case(encoding) && !declined
    })
}

/// Whether the name changes with the content, as Trunk's `page-0123456789abcdef.js` does.
fn has_hash(path: &str) -> bool {
    path.split('-').skip(1).any(|rest| rest.bytes().take_while(u8::is_ascii_hexdigit).count() >= 12)
}

fn content_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js" | "mjs") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        Some("wasm") => "application/wasm",
        Some("json") => "application/json",
        Some("webmanifest") => "application/manifest+json",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("ico") => "image/x-icon",
        _ => "application/octet-stream",
    }
}
