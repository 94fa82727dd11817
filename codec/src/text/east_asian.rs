//! The Japanese and Korean sets. Their tables are large, so in WebAssembly the host's are used.

use super::Charset;

/// The text, with U+FFFD for what is invalid. `None` if the host does not know the set.
pub(super) fn decode(charset: Charset, octets: &[u8]) -> Option<String> {
    match charset {
        Charset::Jis => decode_jis(octets),
        Charset::Iso2022Jp => decode_labelled("iso-2022-jp", octets),
        Charset::ExtendedJis => decode_labelled("euc-jp", octets),
        _ => decode_labelled("euc-kr", octets),
    }
}

/// SMPP names the set JIS X 0208 and not its encoding, so the octets have to tell which is in use.
fn decode_jis(octets: &[u8]) -> Option<String> {
    if octets.contains(&0x1B) {
        return decode_labelled("iso-2022-jp", octets);
    }
    if is_bare_jis(octets) {
        return decode_labelled("euc-jp", &octets.iter().map(|octet| octet | 0x80).collect::<Vec<_>>());
    }
    // EUC-JP goes first: it is often valid Shift_JIS too, while the reverse is rare.
    decode_labelled("euc-jp", octets)
        .filter(|text| {
            !text.contains(char::REPLACEMENT_CHARACTER) && octets.iter().any(|&octet| octet > 0xA0)
        })
        .filter(|_| !octets.iter().any(|octet| (0x80..=0xA0).contains(octet)))
        .or_else(|| decode_labelled("shift_jis", octets))
}

/// Row and cell pairs look like ASCII, but Japanese has many kana, which are in rows 0x24 and 0x25.
fn is_bare_jis(octets: &[u8]) -> bool {
    let kana = octets.iter().step_by(2).filter(|row| matches!(row, 0x24 | 0x25)).count();
    octets.len().is_multiple_of(2)
        && octets.iter().all(u8::is_ascii_graphic)
        && kana > 1.max(octets.len() / 8)
}

#[cfg(not(target_arch = "wasm32"))]
pub(super) fn decode_labelled(label: &str, octets: &[u8]) -> Option<String> {
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())?;
    Some(encoding.decode_without_bom_handling(octets).0.into_owned())
}

#[cfg(target_arch = "wasm32")]
pub(super) fn decode_labelled(label: &str, octets: &[u8]) -> Option<String> {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_name = TextDecoder)]
        type HostDecoder;

        #[wasm_bindgen(constructor, catch, js_class = "TextDecoder")]
        fn new(label: &str) -> Result<HostDecoder, JsValue>;

        #[wasm_bindgen(method, catch, js_class = "TextDecoder")]
        fn decode(this: &HostDecoder, octets: &[u8]) -> Result<String, JsValue>;
    }

    HostDecoder::new(label).ok()?.decode(octets).ok()
}
