//! Small pieces for reading requests and writing responses.

use http_body_util::Full;
use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{CACHE_CONTROL, CONTENT_TYPE, HeaderMap, HeaderName, HeaderValue, WWW_AUTHENTICATE};

pub type Response = hyper::Response<Full<Bytes>>;

pub fn reply(status: StatusCode, headers: &[(HeaderName, &str)], body: impl Into<Bytes>) -> Response {
    let mut response = Response::new(Full::new(body.into()));
    *response.status_mut() = status;
    add_headers(&mut response, headers);
    response
}

pub fn add_headers(response: &mut Response, headers: &[(HeaderName, &str)]) {
    let valid = headers.iter().filter_map(|(name, value)| Some((name, HeaderValue::from_str(value).ok()?)));
    for (name, value) in valid {
        response.headers_mut().append(name, value);
    }
}

pub fn json(value: &serde_json::Value) -> Response {
    reply(
        StatusCode::OK,
        &[(CONTENT_TYPE, "application/json"), (CACHE_CONTROL, "no-store")],
        value.to_string(),
    )
}

/// The items of a comma-separated header, over all of its lines.
pub fn list_items(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &str> {
    let lines = headers.get_all(name).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(',')).map(str::trim)
}

/// A request that is turned down, with a sentence for the client and the log.
pub struct Refusal {
    pub status: StatusCode,
    pub sentence: String,
}

impl Refusal {
    pub fn new(status: StatusCode, sentence: impl Into<String>) -> Self {
        Self { status, sentence: sentence.into() }
    }

    pub fn into_response(self) -> Response {
        let headers = [(CONTENT_TYPE, "text/plain; charset=utf-8"), (CACHE_CONTROL, "no-store")];
        let mut response = reply(self.status, &headers, self.sentence + "\n");
        if self.status == StatusCode::UNAUTHORIZED {
            add_headers(&mut response, &[(WWW_AUTHENTICATE, "Bearer")]);
        }
        response
    }
}
