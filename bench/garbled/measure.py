"""Measures how often sound texts are called garbled, and how often garbled ones are recovered.

    .venv/bin/pip install ftfy
    cargo build --release -p workbench --example garbled
    .venv/bin/python bench/garbled/measure.py target/release/examples/garbled [--tuning] [--show N]

The texts are the translations in the system's gettext catalogues. Python's codecs and gsmcodecs garble them.
"""

import argparse
import collections
import gettext
import json
import random
import re
import subprocess
import zlib
from pathlib import Path

import ftfy
import gsmcodecs  # noqa: F401, registers "gsm23.038"

GSM = "gsm23.038"
UDH = bytes.fromhex("0500032a0201")
PLACEHOLDER = re.compile(r"%(\d+\$|\(\w+\))?[-+#0'I]*[\d*]*(\.[\d*]+)?(hh|ll|[hlzjtL])?[a-zA-Z]")
FILLINGS = ["12", "4821", "Anna", "3", "250", "Depot"]


def catalogue_texts(folder, is_tuning):
    """Each distinct translation that fits an SMS or two. Its checksum puts it in the tuning or the held-out half."""
    languages = {}
    for path in sorted(Path(folder).glob("*/LC_MESSAGES/*.mo")):
        try:
            with path.open("rb") as file:
                messages = gettext.GNUTranslations(file)._catalog
        except (OSError, ValueError, LookupError):
            continue
        for source, text in messages.items():
            if source and 2 <= len(text) <= 160:
                languages.setdefault(text, path.parts[-3])
    by_language = collections.defaultdict(list)
    for text, language in languages.items():
        checksum = zlib.crc32(text.encode())
        if checksum % 2 == is_tuning:
            filled = PLACEHOLDER.sub(FILLINGS[checksum // 2 % len(FILLINGS)], text).strip()
            if len(filled) >= 2 and not re.search("[\0-\x08\x0b-\x1f\x7f]", filled):
                by_language[language].append(filled)
    return by_language


def sample(by_language, each, rng):
    """As many from each language, and five times that from Chinese, Japanese and Korean."""
    for language, texts in sorted(by_language.items()):
        if len(texts) >= 500:
            wanted = each * (5 if language[:2] in ("zh", "ja", "ko") else 1)
            yield from ((language, text) for text in rng.sample(texts, min(wanted, len(texts))))


def pack(septets, fill=0):
    bits = fill + 7 * len(septets)
    if -bits % 8 == 7:
        return pack(septets + b"\r", fill)
    return (sum(septet << 7 * index for index, septet in enumerate(septets)) << fill).to_bytes((bits + 7) // 8, "little")


def unpack(octets, fill=0):
    number = int.from_bytes(octets, "little") >> fill
    return bytes(number >> 7 * index & 0x7F for index in range((len(octets) * 8 - fill) // 7))


def strictly(codec):
    """A reader that fails where it would lose an octet."""

    def read(octets):
        text = octets.decode(codec)
        if text.encode(codec) != octets:
            raise ValueError("not reversible")
        return text

    return read


def writer(codec):
    def write(text):
        octets = text.encode(codec)
        if octets.decode(codec) != text:
            raise ValueError("not in this alphabet")
        return octets

    return write


def unpacking(fill):
    def read(octets):
        septets = unpack(octets, fill)
        kept = sum(septet << 7 * index for index, septet in enumerate(septets)) << fill
        # A septet that was cut off whole or in part is lost, even where its bits were zero.
        if kept != int.from_bytes(octets, "little") or (len(octets) * 8 - fill) % 7 > 1:
            raise ValueError("not reversible")
        return strictly(GSM)(septets)

    return read


gsm, latin1, ucs2, utf8 = writer(GSM), writer("latin-1"), writer("utf-16-be"), writer("utf-8")

# Name, writer, reader, and the PDU that has the mistake: data_coding, the SMSC's alphabet, a UDH that is announced.
KINDS = [
    ("Latin-1 or ASCII as UCS-2", latin1, strictly("utf-16-be"), (8, None, b"")),
    ("UTF-8 as UCS-2", lambda text: None if text.isascii() else utf8(text), strictly("utf-16-be"), (8, None, b"")),
    ("UCS-2 as Latin-1", ucs2, strictly("latin-1"), (3, None, b"")),
    ("UCS-2 as GSM", ucs2, strictly(GSM), (0, None, b"")),
    ("Byte order", writer("utf-16-le"), strictly("utf-16-be"), (8, None, b"")),
    ("UTF-8 as Latin-1", utf8, strictly("latin-1"), (3, None, b"")),
    ("UTF-8 as Windows-1252", utf8, strictly("cp1252"), None),
    ("UTF-8 as Windows-1252, twice", lambda text: utf8(utf8(text).decode("cp1252")), strictly("cp1252"), (3, None, b"")),
    ("UTF-8 as Windows-1251", utf8, strictly("cp1251"), None),
    ("UTF-8 as GSM", lambda text: None if text.isascii() else utf8(text), None, (0, None, b"")),
    ("Windows-1251 as Latin-1", writer("cp1251"), strictly("latin-1"), (3, None, b"")),
    ("ASCII as GSM", writer("ascii"), strictly(GSM), (0, "gsm7", b"")),
    ("GSM as ASCII", gsm, strictly("ascii"), (1, None, b"")),
    ("Packed as unpacked", lambda text: pack(gsm(text)), strictly("latin-1"), (0, "gsm7", b"")),
    ("Unpacked as packed", gsm, unpacking(0), (0, "gsm7-packed", b"")),
    ("Fill bit missed", lambda text: pack(gsm(text)), None, (0, "gsm7-packed", UDH)),
    ("Fill bit not expected", lambda text: pack(gsm(text), 1), unpacking(0), (0, "gsm7-packed", b"")),
    ("UDH as GSM text", lambda text: UDH + gsm(text), strictly(GSM), (0, None, b"")),
    ("UDH as UCS-2 text", lambda text: UDH + ucs2(text), strictly("utf-16-be"), (8, None, b"")),
    ("Hex digits of UCS-2", lambda text: ucs2(text).hex().upper().encode(), strictly("ascii"), (0, None, b"")),
    ("Hex digits of UTF-8", lambda text: utf8(text).hex().encode(), strictly("ascii"), (0, None, b"")),
]


def attempt(function, value):
    try:
        return function(value) if function and value is not None else None
    except ValueError:
        return None


def pdu(octets, data_coding, alphabet=None, udh=b""):
    return {"hex": (udh + octets).hex(), "data_coding": data_coding, "alphabet": alphabet, "udhi": bool(udh)}


def sound_pdu(text, rng):
    """In the cheapest coding or in UCS-2. One in four is a part of a long message, cut anywhere."""
    udh = b""
    if rng.random() < 0.25 and len(text) > 4:
        cut = rng.randrange(1, len(text))
        text, udh = rng.choice([text[:cut], text[cut:]]), UDH
    codings = [(octets, label) for write, label in [(gsm, 0), (latin1, 3), (ucs2, 8)] if (octets := attempt(write, text))]
    octets, label = codings[0] if rng.random() < 0.7 else rng.choice(codings)
    return pdu(octets, label, None, udh)


def ask(program, cases):
    lines = "".join(json.dumps(case) + "\n" for case in cases)
    output = subprocess.run([program], input=lines.encode(), stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def false_alarms(arguments, texts, rng):
    print(f"{len(texts)} sound texts in {len({language for language, _ in texts})} languages")
    short = sum(language[:2] in ("zh", "ja", "ko") and len(text) <= 6 for language, text in texts)
    print(f"{short} are Chinese, Japanese or Korean of at most 6 characters")
    for name, case in [("pasted", lambda text: {"ticket": text}), ("in a PDU", lambda text: sound_pdu(text, rng))]:
        cases = [case(text) for _, text in texts]
        alarms = [(text, answer) for text, answer in zip(texts, ask(arguments.program, cases)) if answer]
        # Some translations are garbled in their catalogue. ftfy is the judge of that.
        false = [(text, answer) for text, answer in alarms if ftfy.fix_encoding(text[1]) == text[1]]
        rate = len(false) / len(texts) * 10_000
        print(f"Alarms, {name}: {len(alarms)}, of which {len(false)} are false: {rate:.2f} in 10,000")
        for text, answer in false[: arguments.show]:
            print("   ", text, answer["code"], answer["message"][:70], repr(answer["intended"]))


def recovery(arguments, texts):
    print("| Mistake | Pasted | In a PDU | Pasted beside the intended text |\n|---|---|---|---|")
    totals = collections.defaultdict(lambda: [0, 0])
    for name, write, read, label in KINDS:
        columns = {"pasted": [], "pdu": [], "beside": []}
        for _, text in texts:
            if min(len(columns["pasted" if read else "pdu"]), arguments.garbled) == arguments.garbled:
                break
            octets = attempt(write, text)
            seen = attempt(read, octets)
            if octets is None or seen == text:
                continue
            if label and len(columns["pdu"]) < arguments.garbled:
                columns["pdu"].append((text, pdu(octets, *label)))
            if seen is not None:
                columns["pasted"].append((text, {"ticket": seen}))
                if "\n" not in text + seen:
                    columns["beside"].append((text, {"ticket": f"SMS sent: {text}\nPhone shows: {seen}"}))
        cells, misses = [], []
        for column, cases in columns.items():
            answers = ask(arguments.program, [case for _, case in cases])
            missed = [(text, case, answer) for (text, case), answer in zip(cases, answers) if not answer or answer["intended"] != text]
            totals[column][0] += len(cases) - len(missed)
            totals[column][1] += len(cases)
            cells.append(f"{1 - len(missed) / len(cases):.1%}" if cases else "")
            misses += [(column, text, case.get("ticket", "")[:40], answer and answer["intended"]) for text, case, answer in missed[: arguments.show // 8]]
        print(f"| {name} | {' | '.join(cells)} |", *(f"\n    {miss}" for miss in misses))
    print("| All |", " | ".join(f"{right / count:.1%} of {count:,}" for right, count in totals.values()), "|")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--catalogues", default="/usr/share/locale")
    parser.add_argument("--tuning", action="store_true", help="use the half of the texts that the model was tuned on")
    parser.add_argument("--each", type=int, default=1000, help="sound texts of each language")
    parser.add_argument("--garbled", type=int, default=500, help="garbled texts of each kind")
    parser.add_argument("--show", type=int, default=0, help="print some of the wrong answers")
    arguments = parser.parse_args()
    rng = random.Random(1)
    texts = list(sample(catalogue_texts(arguments.catalogues, arguments.tuning), arguments.each, rng))
    rng.shuffle(texts)
    false_alarms(arguments, texts, rng)
    recovery(arguments, texts)


if __name__ == "__main__":
    main()
