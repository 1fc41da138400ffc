//! Text, paths and characters, which are kept as typed.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use crate::common::secret::Buffer;
use crate::common::text::char_count;
use crate::value::grammar::{Reason, word};
use crate::value::input::utf8;
use crate::value::{Input, Leaf, ParseErrors, Type};

const TEXT: Type = Type::of(Leaf::Text);

fn read_string(input: Input<'_>) -> Result<String, ParseErrors> {
    let bytes =
        input.into_vec(&|input, bytes| utf8(bytes).and_then(|_| input.check_len(|| char_count(bytes))))?;
    Ok(String::from_utf8(bytes).map_err(|_| Reason::NOT_UTF8)?)
}

/// Any bytes where the platform's strings are bytes, and UTF-8 elsewhere.
fn read_os_string(input: Input<'_>) -> Result<OsString, ParseErrors> {
    #[cfg(unix)]
    return input
        .into_vec(&|input, bytes| input.check_len(|| char_count(bytes)))
        .map(std::os::unix::ffi::OsStringExt::from_vec);
    #[cfg(not(unix))]
    return read_string(input).map(OsString::from);
}

built_in!(String, TEXT, |input| read_string(input), |text| if text.is_empty() {
    None
} else {
    text.into_string()
});
built_in!(Cow<'static, str>, TEXT, |input| read_string(input).map(Cow::Owned));
built_in!(Box<str>, TEXT, |input| Ok(Buffer::from(read_string(input)?).as_str().into()));
built_in!(Arc<str>, TEXT, |input| Ok(Buffer::from(read_string(input)?).as_str().into()));
// For `get_or("HOST", "localhost")`. Each different text is kept once, to the end of the process.
built_in!(&'static str, TEXT, |input| {
    static KEPT: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let text = Buffer::from(read_string(input)?);
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text.as_str()).copied().unwrap_or_else(|| text.as_str().to_owned().leak());
    kept.insert(text);
    Ok(text)
});
built_in!(OsString, Type::of(Leaf::OsText), |input| read_os_string(input));

built_in!(PathBuf, Type::of(Leaf::Path), |input| {
    let folders = input.folders;
    let path = Self::from(read_os_string(input)?);
    Ok(match folders {
        Some(folders) => folders.resolve(path),
        None => path,
    })
});

built_in!(char, Type::of(Leaf::Char), |input| {
    let bytes = input.bytes()?;
    let character = word::character(&bytes)?;
    input.rules.check_one_of(&|choice| choice == character)?;
    Ok(utf8(character)?.chars().next().ok_or(Reason::Malformed)?)
});

#[cfg(any(feature = "secrecy", feature = "mlock"))]
mod secret_types {
    use super::*;

    const SECRET_TEXT: Type = TEXT.secret_if(true);
    const SECRET_BYTES: Type = Type::of(Leaf::Bytes { len: None }).secret_if(true);

    fn read_bytes(input: Input<'_>) -> Result<Buffer, ParseErrors> {
        input.into_vec(&|input, bytes| input.check_len(|| bytes.len())).map(Buffer::from)
    }

    #[cfg(feature = "secrecy")]
    built_in!(secrecy::SecretString, SECRET_TEXT, |input| Ok(Buffer::from(read_string(input)?)
        .as_str()
        .into()));
    #[cfg(feature = "secrecy")]
    built_in!(secrecy::SecretSlice<u8>, SECRET_BYTES, |input| Ok(Self::new(Box::from(&*read_bytes(input)?))));

    #[cfg(feature = "secrecy")]
    impl<T: crate::Value + zeroize::Zeroize> crate::EnvValue for secrecy::SecretBox<T> {
        const SECRET: bool = true;
        const TYPE: Type = T::TYPE.secret_if(true);

        fn parse(text: &str) -> Result<Self, Box<dyn std::error::Error + Send + Sync>> {
            crate::value::parse_by_reading(text)
        }

        fn read(input: Input<'_>) -> Result<Self, ParseErrors> {
            T::read(&crate::value::parser::ByEnvValue, input).map(|value| Self::new(Box::new(value)))
        }
    }

    #[cfg(feature = "mlock")]
    const NO_PAGES: Reason = Reason::Stated("no memory pages could be allocated for the secret");
    #[cfg(feature = "mlock")]
    built_in!(crate::LockedSecret<str>, SECRET_TEXT, |input| {
        Ok(Self::new(Buffer::from(read_string(input)?).as_str()).map_err(|_| NO_PAGES)?)
    });
    #[cfg(feature = "mlock")]
    built_in!(crate::LockedSecret<[u8]>, SECRET_BYTES, |input| Ok(
        Self::new(&read_bytes(input)?).map_err(|_| NO_PAGES)?
    ));
}
