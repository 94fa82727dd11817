//! Choosing a text file to import, and reading it.

use web_sys::File;
use yew::prelude::*;

use crate::kit::browser;

/// `on_read` gets the file's text, or why it has none.
pub fn import_button(
    label: &'static str,
    max_bytes: usize,
    on_read: Callback<Result<String, String>>,
) -> Html {
    let onchange = move |event: Event| {
        let (Some(file), on_read) = (browser::take_file(&event), on_read.clone()) else { return };
        wasm_bindgen_futures::spawn_local(async move { on_read.emit(read(file, max_bytes).await) });
    };
    html! {
        <label class="button file-button">
            {label}<input type="file" accept=".json,application/json" {onchange} />
        </label>
    }
}

async fn read(file: File, max_bytes: usize) -> Result<String, String> {
    if file.size() > max_bytes as f64 {
        return Err(format!("{} is too large. The most is {} MB.", file.name(), max_bytes >> 20));
    }
    decode(&browser::read_file(file).await?)
}

/// UTF-8, or the UTF-16 with a byte order mark that Notepad and PowerShell write.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        String::from_utf16(&units).map_err(|_| "The file is damaged: it is not UTF-16 throughout.".to_owned())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, text @ ..] | text => {
            std::str::from_utf8(text).map(str::to_owned).map_err(|error| {
                let line = 1 + text.iter().take(error.valid_up_to()).filter(|&&byte| byte == b'\n').count();
                format!("Line {line}: the file is not UTF-8 text. Save it again as UTF-8.")
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn a_byte_order_mark_gives_the_encoding_and_no_other_is_guessed() {
        for bytes in [&b"{\xC3\xA9"[..], b"\xEF\xBB\xBF{\xC3\xA9", b"\xFF\xFE{\0\xE9\0", b"\xFE\xFF\0{\0\xE9"]
        {
            assert_eq!(decode(bytes).as_deref(), Ok("{é"));
        }
        assert!(decode(b"{\n\xE9}").is_err_and(|sentence| sentence.starts_with("Line 2")));
    }
}
