//! PEM files as they arrive: saved on Windows, or pasted from an e-mail.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tokio_rustls::rustls::pki_types::pem::PemObject;

use crate::tls::SetupError;

/// A system's whole list of roots takes a quarter of one.
const MAX_MEGABYTES: u64 = 4;
/// The first octet of every certificate and key in binary form.
const DER_SEQUENCE: u8 = 0x30;
const PASSPHRASE: &str = "Its key has a passphrase; remove that with `openssl pkey -in FILE -out NEW_FILE`";

/// Every `T` in the file; at least one. `wanted` names it for the operator.
pub(super) fn read<T: PemObject>(file: &Path, wanted: &str) -> Result<Vec<T>, SetupError> {
    let name = file.display();
    let mut bytes = Vec::new();
    File::open(file)
        .and_then(|opened| opened.take((MAX_MEGABYTES << 20) + 1).read_to_end(&mut bytes))
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    if bytes.len() as u64 > MAX_MEGABYTES << 20 {
        return Err(format!("{name} is over {MAX_MEGABYTES} MB, which is too large for a PEM file").into());
    }
    let text = tidy(&bytes);
    match T::pem_slice_iter(text.as_bytes()).collect::<Result<Vec<_>, _>>() {
        Ok(found) if !found.is_empty() => Ok(found),
        Ok(_) => Err(format!("{name} holds no {wanted} in PEM form. {}", advice(&bytes, &text)).into()),
        // The older form of an encrypted key has headers, at which the parser stops.
        Err(_) if text.contains("Proc-Type: 4,ENCRYPTED") => {
            Err(format!("cannot read {name}. {PASSPHRASE}").into())
        }
        Err(_) => Err(format!("{name} is damaged or cut off between its BEGIN and END lines").into()),
    }
}

/// PEM is ASCII, so dropping all else undoes a byte-order mark, UTF-16 and no-break spaces alike.
fn tidy(bytes: &[u8]) -> String {
    let ascii: String =
        bytes.iter().filter(|byte| (1..0x80).contains(*byte)).map(|&it| char::from(it)).collect();
    ascii.split(['\r', '\n']).flat_map(|line| [line.trim(), "\n"]).collect()
}

fn advice(bytes: &[u8], text: &str) -> &'static str {
    if text.contains("BEGIN PKCS7") {
        "It is a PKCS #7 bundle; convert it with `openssl pkcs7 -print_certs`"
    } else if text.contains("BEGIN ENCRYPTED PRIVATE KEY") {
        PASSPHRASE
    } else if text.contains("BEGIN TRUSTED CERTIFICATE") {
        "It holds a TRUSTED CERTIFICATE, which is OpenSSL's own form; convert it with `openssl x509 -in FILE -out NEW_FILE`"
    } else if ["", "RSA ", "EC "].iter().any(|kind| text.contains(&format!("BEGIN {kind}PRIVATE KEY"))) {
        "It holds a private key; name the file that has -----BEGIN CERTIFICATE-----"
    } else if text.lines().any(|line| line == "-----BEGIN CERTIFICATE-----") {
        "It holds a certificate; name the file that has its PRIVATE KEY"
    } else if text.lines().any(|line| line.starts_with("-----BEGIN ")) {
        "Its BEGIN line names something else"
    } else if bytes.first() == Some(&DER_SEQUENCE) {
        "It is binary; convert a .cer or .der with `openssl x509 -inform der`, or a .pfx or .p12 with `openssl pkcs12 -nodes`"
    } else {
        "That is text which starts with -----BEGIN"
    }
}
