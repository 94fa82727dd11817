//! The words that tickets use around a garbled text, in the languages that they are mostly written in.
//!
//! Each list is split at "|". An entry fits the start of a word, or a whole word if it ends in a space.

pub(super) const SMS: &str = "sms|smpp|smsc|esme|submit_sm|submitsm|deliver_sm|short_message|shortmessage|data_coding|\
    datacoding|data coding|dcs |esm_class|udh|gsm|ucs2|ucs-2|kannel|jasmin|ksmppd|jsmpp|cloudhopper|handset|text message|смс|短信|簡訊";

pub(super) const PHONE: &str =
    "phone|iphone|android|mobile|cell|handy|móvil|movil|celular|téléphone|portable |telefon|телефон|手机";

pub(super) const MESSAGE: &str = "message|text|mensaje|mensage|nachricht|messaggi|mesaj|pesan|сообщени|текст";

/// Other places where text is garbled.
pub(super) const OTHER_MEDIUM: &str = "mysql|postgres|sql|database|browser|html|css |excel|csv|pdf|terminal|console|\
    email|e-mail|outlook|font|file|website|web page|app |editor|printer|whatsapp|slack|subtitle|commit";

pub(super) const JUNK: &str = "garbl|garbage|junk|gibberish|jibberish|jibrish|gibrish|scrambl|jumbl|mojibake|corrupt|unreadable|illegible|\
    mangl|nonsense|rubbish|hieroglyph|weird char|wierd char|weird sym|weird letter|weird text|strange char|strange sym|\
    strange letter|strange text|odd char|funny char|random char|random sym|random letter|random code|random byte|extra byte|wrong char|unknown char|extra char|\
    unwanted char|bad char|stray char|not readable|caracteres extra|caracteres raros|caracteres estranhos|símbolos raros|\
    caractères bizarres|caractères étranges|illisible|ilegible|komische zeichen|seltsame zeichen|zeichensalat|unleserlich|\
    caratteri strani|bozuk karakter|кракозябр|крякозябр|иероглиф|абракадабр|нечитаем|непонятные символ|乱码|亂碼|文字化け";

/// They stand before the text that was meant.
pub(super) const SENT: &str = "sent |send |sends |sending |submitted |submit |expect|intended |original |input |meant |typed |\
    wrote |reply |should |instead |correct |envi|envoy|attendu|esperad|gesendet|sende|erwartet|soll |inviat|atteso|verzonden|\
    verstuurd|wysła|gönder|dikirim|skicka|отправ|ожида|исходн|вместо|надісла|发送|發送|原文|送信|أرسل|ارسل|المرسل";

/// They stand before the text that was seen.
pub(super) const SEEN: &str = "receiv|reciev|got |get |gets |getting |show|display|appear|arriv|see |sees |seen |saw |\
    actual|output |outputs |prints |printed |result|look|reads |render|delivered |becom|became |turn|come|came |coming |replaced |remplac|reemplaz|ersetzt |замен|converted |changed |\
    changes |reaches |handset |device |phone |smartphone |says |mobile |recib|receb|llega|chega|aparece|muestra|reçu|reçoi|affich|empfang|erhalt|\
    angezeigt|zeigt |kommt |ricev|ontvang|otrzym|gelen |görün|diterima|mottag|получ|приход|пришл|отображ|показыва|отрим|\
    收到|显示|顯示|变成|受信|表示|يصل|تصل|يظهر|تظهر|المستلم";

/// They stand between such a word and the text.
pub(super) const FILLER: &str = "as |like |into |to |by |with |of |up |out |is |was |are |be |it |this |the |a |an |on |in |i |we |\
    they |but |and |only |just |message |text |sms |sign |symbol |character |char |customer |user |my |our |their |when |if |\
    como |comme |als |как |pero |mais |aber |но ";

/// Whether a word of the list starts at the start of `text`, which is in lower case. Gives the length of its entry.
pub(super) fn starts_with(text: &str, list: &str) -> Option<usize> {
    list.split('|').find_map(|entry| {
        let stem = entry.trim_end();
        let rest = text.strip_prefix(stem)?;
        (stem.len() == entry.len() || !rest.starts_with(char::is_alphanumeric)).then_some(stem.len())
    })
}

/// Where each word of the list ends in `text`, which is in lower case.
pub(super) fn ends<'a>(text: &'a str, list: &'a str) -> impl Iterator<Item = usize> + 'a {
    list.split('|').flat_map(move |entry| {
        let stem = entry.trim_end();
        text.match_indices(stem).filter_map(move |(at, _)| {
            // Chinese and Japanese have no spaces, and a sign needs none.
            let is_word = stem.starts_with(|first: char| first.is_alphabetic() && first < '\u{3000}');
            let starts_word =
                !is_word || !text[..at].ends_with(|last: char| last.is_alphabetic() && last < '\u{3000}');
            (starts_word && starts_with(&text[at..], entry).is_some()).then_some(at + stem.len())
        })
    })
}

pub(super) fn has(text: &str, list: &str) -> bool {
    ends(text, list).next().is_some()
}

/// With the capitals of ASCII and Russian made small. Offsets stay as they are.
pub(super) fn lower_case(text: &str) -> String {
    let small = |character: char| match character {
        'А'..='Я' => char::from_u32(u32::from(character) + 0x20).unwrap_or(character),
        _ => character.to_ascii_lowercase(),
    };
    text.chars().map(small).collect()
}
