"""Writes codec/src/text/garbled/common_han.bin: one bit for each code point from U+4E00 to U+9FFF.

A bit is set for the characters that GB 2312, Big5 or JIS X 0208 put in their first level, the one of daily use.
"""

from pathlib import Path

FIRST_LEVELS = [("gb2312", 0xB0A1, 0xD7F9), ("big5", 0xA440, 0xC67E), ("euc_jp", 0xB0A1, 0xCFD3)]

bits = bytearray((0xA000 - 0x4E00) // 8)
for codec, first, last in FIRST_LEVELS:
    for code in range(first, last + 1):
        character = code.to_bytes(2, "big").decode(codec, "replace")
        if len(character) == 1 and 0x4E00 <= ord(character) < 0xA000:
            index = ord(character) - 0x4E00
            bits[index // 8] |= 1 << index % 8
(Path(__file__).parents[2] / "codec/src/text/garbled/common_han.bin").write_bytes(bits)
