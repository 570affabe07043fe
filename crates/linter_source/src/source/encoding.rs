//! Source encodings, as PEP 263 defines them.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::Unreadable;

const BOM: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Utf8,
    Ascii,
    /// Apart, because the web's standard, which `encoding_rs` follows, reads it as windows-1252.
    Latin1,
    Other(&'static Encoding),
}

/// The text that Python would read from `bytes`. A byte-order mark stays in it.
pub fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    let refuse = |offset, message| Err(Unreadable::refused(bytes, offset, message));
    if let Some(wide) = wide_encoding(bytes) {
        return refuse(
            0,
            format!("The file is saved as {wide}, which Python cannot read: save it as UTF-8"),
        );
    }
    if let Some(offset) = memchr::memchr(0, bytes) {
        return refuse(
            offset,
            "The file holds a NUL byte, which Python refuses: remove it, or write it as `\\x00`"
                .into(),
        );
    }
    let declared = declaration(bytes.strip_prefix(BOM).unwrap_or(bytes));
    let codec = match declared.map(|name| (name, codec(name))) {
        None => Codec::Utf8,
        Some((_, Some(codec))) => codec,
        // The rarer codecs that Python has agree with ASCII, too.
        Some((_, None)) if bytes.is_ascii() => Codec::Ascii,
        Some((name, None)) => {
            return refuse(
                0,
                format!(
                    "The declared encoding `{name}` is unknown or not supported: save the file as UTF-8 and remove the declaration"
                ),
            );
        }
    };
    if let Some(name) = declared.filter(|_| bytes.starts_with(BOM) && codec != Codec::Utf8) {
        return refuse(
            0,
            format!(
                "The file starts with a UTF-8 byte-order mark but declares `{name}`, which Python refuses: remove one of the two"
            ),
        );
    }
    codec.decode(bytes).or_else(|offset| {
        let byte = bytes.get(offset).copied().unwrap_or_default();
        refuse(offset, match declared {
            Some(name) => format!("Byte 0x{byte:02X} is not valid in the declared encoding `{name}`: save the file as UTF-8, or declare the encoding that it really has"),
            None => format!("Byte 0x{byte:02X} is not valid UTF-8 and the file declares no encoding: save it as UTF-8, or declare its encoding on line 1, as in `# -*- coding: latin-1 -*-`"),
        })
    })
}

/// The bytes for `text`, the edited form of the file `original`, in that file's encoding.
///
/// The error says why the result would not be faithful.
pub fn encode(text: &str, original: &[u8]) -> Result<Vec<u8>, String> {
    let name = declaration(original.strip_prefix(BOM).unwrap_or(original));
    let codec = name.map_or(Codec::Utf8, |name| codec(name).unwrap_or(Codec::Ascii));
    let name = name.unwrap_or("utf-8");
    // Some encodings have two spellings of one character, and only one would be written back.
    let respelled = |old: String| codec.encode(&old).as_deref() != Some(original);
    if codec != Codec::Utf8 && codec.decode(original).is_ok_and(respelled) {
        return Err(format!(
            "writing the file as `{name}` would change bytes outside the fix"
        ));
    }
    let bytes = codec
        .encode(text)
        .ok_or_else(|| format!("the file's encoding `{name}` cannot hold the new text"))?;
    // An edit may remove the declaration, or move it below line 2.
    if !decode(&bytes).is_ok_and(|read| read == text) {
        return Err(format!("Python would no longer read the file as `{name}`"));
    }
    Ok(bytes.into_owned())
}

impl Codec {
    /// The error is the offset of the first bad byte.
    fn decode(self, bytes: &[u8]) -> Result<String, usize> {
        match self {
            Self::Ascii if !bytes.is_ascii() => Err(Encoding::ascii_valid_up_to(bytes)),
            Self::Utf8 | Self::Ascii => match str::from_utf8(bytes) {
                Ok(text) => Ok(text.to_owned()),
                Err(error) => Err(error.valid_up_to()),
            },
            Self::Latin1 => Ok(encoding_rs::mem::decode_latin1(bytes).into_owned()),
            Self::Other(encoding) => {
                let mut decoder = encoding.new_decoder_without_bom_handling();
                let capacity = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
                let mut text = String::with_capacity(capacity.unwrap_or_default());
                match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
                    (encoding_rs::DecoderResult::Malformed(bad, after), read) => {
                        Err(read.saturating_sub(usize::from(bad + after)))
                    }
                    _ => Ok(text),
                }
            }
        }
    }

    fn encode(self, text: &str) -> Option<Cow<'_, [u8]>> {
        match self {
            Self::Utf8 => Some(text.as_bytes().into()),
            Self::Ascii => text.is_ascii().then(|| text.as_bytes().into()),
            Self::Latin1 => encoding_rs::mem::is_str_latin1(text)
                .then(|| encoding_rs::mem::encode_latin1_lossy(text)),
            Self::Other(encoding) => match encoding.encode(text) {
                (bytes, _, false) => Some(bytes),
                (_, _, true) => None,
            },
        }
    }
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Some("UTF-32"),
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => Some("UTF-16"),
        _ => None,
    }
}

/// The name in a `coding` comment on line 1, or on line 2 if line 1 holds no code.
fn declaration(bytes: &[u8]) -> Option<&str> {
    let mut rest = bytes;
    for _ in 0..2 {
        let (line, after) =
            rest.split_at(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        rest = after
            .strip_prefix(b"\r\n")
            .or(after.get(1..))
            .unwrap_or_default();
        match line.trim_ascii_start() {
            [] => {}
            [b'#', comment @ ..] => {
                let mut mentions = memchr::memmem::find_iter(comment, b"coding");
                if let Some(name) = mentions.find_map(|at| name_after(&comment[at + 6..])) {
                    return Some(name);
                }
            }
            _ => break,
        }
    }
    None
}

fn name_after(text: &[u8]) -> Option<&str> {
    let [b':' | b'=', value @ ..] = text else {
        return None;
    };
    let ends_name = |byte: &u8| !byte.is_ascii_alphanumeric() && !b"-_.".contains(byte);
    let name = value.trim_ascii_start().split(ends_name).next()?;
    str::from_utf8(name).ok().filter(|name| !name.is_empty())
}

/// The codec for any of Python's spellings of its name.
fn codec(name: &str) -> Option<Codec> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    // Python allows any suffix on these, for Emacs's `-unix` and `-dos`.
    let is = |stem: &str| {
        name.strip_prefix(stem)
            .is_some_and(|it| it.is_empty() || it.starts_with('-'))
    };
    if is("utf-8") {
        return Some(Codec::Utf8);
    }
    if is("latin-1") || is("iso-8859-1") || is("iso-latin-1") {
        return Some(Codec::Latin1);
    }
    let bare = name.replace('-', "");
    let label = match bare.as_str() {
        "utf8" | "u8" | "utf" | "cp65001" => return Some(Codec::Utf8),
        "ascii" | "usascii" | "us" | "646" | "cp367" => return Some(Codec::Ascii),
        "latin" | "latin1" | "l1" | "iso88591" | "iso8859" | "8859" | "cp819" | "ibm819"
        | "csisolatin1" | "isoir100" | "iso885911987" => return Some(Codec::Latin1),
        "shiftjis" | "sjis" | "csshiftjis" | "cp932" | "932" | "ms932" | "mskanji" => "shift_jis",
        "cp936" | "936" | "ms936" | "euccn" | "eucgb2312cn" | "gb231280" | "gb23121980" => "gbk",
        "gb180302000" => "gb18030",
        "eucjp" | "ujis" => "euc-jp",
        "euckr" | "cp949" | "949" | "ms949" | "uhc" | "ksc5601" | "ksx1001" => "euc-kr",
        "cp950" | "950" | "ms950" | "big5tw" | "big5hkscs" => "big5",
        "cp874" | "tis620" => "windows-874",
        "macroman" => "macintosh",
        "maccyrillic" => "x-mac-cyrillic",
        "latin9" => "iso-8859-15",
        "latin7" => "iso-8859-13",
        "latin8" => "iso-8859-14",
        "latin10" => "iso-8859-16",
        "1250" | "1251" | "1252" | "1253" | "1254" | "1255" | "1256" | "1257" | "1258" => {
            &format!("cp{bare}")
        }
        _ => &name,
    };
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let encoding = known(label).or_else(|| known(&bare))?;
    // UTF-16 can be decoded but not encoded, and Python takes it for no source file.
    (encoding.output_encoding() == encoding).then_some(Codec::Other(encoding))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn refusal(bytes: &[u8]) -> (usize, String) {
        match decode(bytes) {
            Err(Unreadable::Refused { line, message }) => (line, message),
            other => panic!("not refused: {other:?}"),
        }
    }

    #[test]
    fn pythons_spellings_name_the_same_codecs() {
        let cases: [(&[&str], &[u8], &str); 5] = [
            (
                &["latin-1", "Latin_1", "iso8859_1", "L1", "iso-8859-1-unix"],
                b"\xE9\x80",
                "é\u{80}",
            ),
            (&["cp1252", "windows_1252", "1252"], b"\x80", "€"),
            (&["cp1251", "Windows-1251"], b"\xFF", "я"),
            (&["shift_jis", "sjis", "s_jis", "cp932"], b"\x95\x5C", "表"),
            (&["gbk", "cp936", "gb2312"], b"\xD6\xD0", "中"),
        ];
        for (names, bytes, text) in cases {
            for name in names {
                let file = [
                    format!("#!/bin/python\r\n# vim: fileencoding={name}\n").as_bytes(),
                    bytes,
                ]
                .concat();
                assert!(decode(&file).unwrap().ends_with(text), "{name}");
            }
        }
    }

    #[test]
    fn a_declaration_counts_only_where_python_reads_it() {
        assert_eq!(declaration(b"\r# coding=gbk"), Some("gbk"));
        assert_eq!(declaration(b"x = 1\n# coding: gbk"), None);
        assert_eq!(declaration(b"#\n#\n# coding: gbk"), None);
        assert_eq!(declaration(b"x = 1  # coding: gbk"), None);
    }

    #[test]
    fn what_python_refuses_is_refused_by_cause() {
        assert!(refusal(b"\xFF\xFEx\0").1.contains("UTF-16"));
        assert!(refusal(b"x\0=\0").1.contains("UTF-16"));
        assert!(
            refusal(b"\xEF\xBB\xBF# coding: gbk\n")
                .1
                .contains("byte-order mark")
        );
        assert!(
            refusal(b"# coding: klingon\n'\xE9'")
                .1
                .contains("`klingon`")
        );
        let (line, message) = refusal(b"x = 1\ny = '\0'");
        assert!(line == 2 && message.contains("NUL"));
        let (line, message) = refusal(b"\n\n'\xE9'");
        assert!(line == 3 && message.contains("0xE9") && message.contains("declares no encoding"));
    }

    #[test]
    fn unfaithful_results_are_not_encoded() {
        let original = b"# coding: latin-1\n'\xE9'";
        assert!(
            encode("# coding: latin-1\n'€'", original)
                .unwrap_err()
                .contains("cannot hold")
        );
        assert!(
            encode("'é'", original)
                .unwrap_err()
                .contains("no longer read")
        );
        let twin = b"# coding: cp932\n'\x87\x90'";
        assert!(
            encode(&decode(twin).unwrap(), twin)
                .unwrap_err()
                .contains("outside the fix")
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            cases: 2000,
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn decoding_then_encoding_gives_the_same_bytes(
            name in prop::sample::select(&["utf-8", "latin-1", "cp1252", "cp1251", "shift_jis", "gbk"][..]),
            body in prop::collection::vec(1..=255u8, 0..6),
        ) {
            let bytes = [format!("# coding: {name}\n").as_bytes(), &body].concat();
            if let Ok(text) = decode(&bytes) {
                match encode(&text, &bytes) {
                    Ok(written) => prop_assert_eq!(written, bytes),
                    Err(_) => prop_assert!(matches!(name, "shift_jis" | "gbk")),
                }
            }
        }
    }
}
