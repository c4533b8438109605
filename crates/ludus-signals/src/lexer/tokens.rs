//! Splits code into tokens, leaving out whatever a formatter may add or remove.

pub(crate) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte >= 0x80
}

/// FNV-1a. Stored traces hold these hashes, so the function must not change.
pub(super) fn hash(seed: u64, bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325 ^ seed, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// Hashes each name, number and operator. Brackets and separators are layout.
pub(crate) fn code_tokens(code: &[u8], before_string: bool, mut emit: impl FnMut(u64)) {
    let is_operator = |byte: u8| b"+-*/%=<>!&|^~?@$".contains(&byte);
    let mut rest = code;
    while let Some(&first) = rest.first() {
        let run =
            |belongs: &dyn Fn(u8) -> bool| rest.iter().take_while(|byte| belongs(**byte)).count();
        let length = if is_name_byte(first) {
            run(&is_name_byte)
        } else if is_operator(first) {
            // `x=-1` and `x = -1` must give the same tokens, so only `=` joins what precedes it.
            1 + usize::from(
                matches!(rest.get(1), Some(b'='))
                    || matches!(&rest[..rest.len().min(2)], b"&&" | b"||" | b"->" | b"=>"),
            )
        } else {
            rest = &rest[1..];
            continue;
        };
        let (token, after) = rest.split_at(length);
        rest = after;
        let is_string_prefix = before_string
            && rest.is_empty()
            && length <= 2
            && token.iter().all(|byte| b"rRuUbB".contains(byte));
        if first.is_ascii_digit() {
            emit(hash(0, token.iter().filter(|byte| **byte != b'_').map(u8::to_ascii_lowercase)));
        } else if !is_string_prefix {
            emit(hash(0, token.iter().copied()));
        }
    }
}
